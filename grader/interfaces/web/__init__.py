"""The self-check web page."""
