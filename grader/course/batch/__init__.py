"""Runs a whole class through reading and marking, in processes whose failure costs only one file."""
