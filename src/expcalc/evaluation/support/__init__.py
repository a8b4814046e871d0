"""Counts work, reports progress, and recurses without the stack."""
