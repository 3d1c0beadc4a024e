"""Reads what a student typed in one cell. Whatever is not certain is refused, never guessed."""
