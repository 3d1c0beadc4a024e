"""Loads the TOML files that an instructor writes, and reports all of their faults together."""
