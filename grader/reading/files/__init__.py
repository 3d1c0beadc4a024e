"""Finds the submitted files in folders and zips, and what their names say about who handed them in."""
