"""What the ORM lacks: bulk rows, lookups for every alphabet, plain errors, stale edits and repeated requests."""
