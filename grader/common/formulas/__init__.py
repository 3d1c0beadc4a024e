"""Formulas as data: parsed into trees, checked for dimension, evaluated on floats and written out."""
