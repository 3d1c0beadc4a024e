"""The Excel gradebook."""
