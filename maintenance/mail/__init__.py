"""Digests and out-of-service mail."""
