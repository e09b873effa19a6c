"""What a stored verification holds, and when it stops counting."""
