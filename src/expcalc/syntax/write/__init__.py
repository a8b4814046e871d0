"""Prints formulas and documents, as text and as LaTeX."""
