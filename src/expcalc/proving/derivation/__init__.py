"""Rewrites a term to a formula, and writes the way there as a document that checks."""
