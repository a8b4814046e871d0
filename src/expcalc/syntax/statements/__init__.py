"""Reads parse trees as statements: parameters, definitions and theorems."""
