"""Counts work and reports progress."""
