"""Units: what a symbol means, and its size in SI."""
