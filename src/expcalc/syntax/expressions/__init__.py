"""Reads parse trees as terms, filters, layers and indices."""
