"""Which day each vehicle comes in, within a workshop's hours."""
