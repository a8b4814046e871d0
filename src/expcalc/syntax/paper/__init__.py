"""Reads the formulas of a LaTeX paper as a document of definitions and theorems."""
