"""What each report says, apart from how it looks in a PDF or a workbook."""
