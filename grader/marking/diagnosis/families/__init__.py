"""A module for each family of slips."""
