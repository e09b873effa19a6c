"""A verification as it is stored: how it is made, what it holds, and when it stops counting."""
