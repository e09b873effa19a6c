"""What a conversion does to the data of a driveline file. Nothing here writes to the database."""
