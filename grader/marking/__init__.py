"""Marks the answers to one problem. A pure function of the problem, its givens and the answers."""
