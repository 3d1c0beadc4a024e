"""A module for each kind of step. `registry` lists them."""
