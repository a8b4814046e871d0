"""Turns text into tokens, and tokens into parse trees."""
