"""A verification in words and pictures, for pages, PDFs and the terminal alike."""
