"""Finds the slip behind a number that is not right. Each family of slips is a module of `families`."""
