"""Reading and writing CSV files and workbooks. `reading` gives a table, and `records` its typed records."""
