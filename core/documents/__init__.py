"""Files that are made or kept: PDFs, charts, workbooks and photos."""
