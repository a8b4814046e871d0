"""Exact values on independent inputs that each have a chance of their own, and what each input contributes."""
