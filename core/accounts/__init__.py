"""Users, roles, passwords, signing in and API tokens."""
