"""Measurements that are run by hand, from the top of the checkout."""
