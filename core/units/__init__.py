"""Figures, distances and dates, as each user types and reads them."""
