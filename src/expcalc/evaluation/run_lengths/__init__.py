"""Evaluates a cascade of intervals from the lengths of its runs."""
