"""Finds students and their answers in sheets of cells, in whatever layout they come."""
