"""Decides whether a number is right. It knows of no slip."""
