"""Exact polynomials, and their signs."""
