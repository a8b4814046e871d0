"""Finds the normal forms of a filter, and evaluates it from them."""
