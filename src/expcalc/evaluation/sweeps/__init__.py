"""Builds a large decision diagram a whole level at a time, in arrays, and adds up its paths."""
