"""Builds the binary decision diagram of a circuit, and adds up its paths."""
