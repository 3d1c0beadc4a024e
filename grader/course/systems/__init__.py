"""A module for each course system. `registry` lists them."""
