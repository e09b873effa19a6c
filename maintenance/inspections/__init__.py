"""What was found on a shaft: checklists, defects, holds, events, repairs and balance checks."""
