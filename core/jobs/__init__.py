"""Background work. A `Job` row is the truth about it, and the broker carries only its id."""
