"""What the ORM lacks: bulk rows, lookups for every alphabet, and errors in plain words."""
