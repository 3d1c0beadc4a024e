"""The results of a class, and their stored form."""
