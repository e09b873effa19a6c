"""The search for the least change that makes a run pass. Its two end joints stay where they are."""
