class TableError(Exception):
    """The file as a whole cannot be used. The message says why, and what to do."""
