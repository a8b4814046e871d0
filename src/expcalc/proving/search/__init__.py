"""Looks for the moves that prove a claim. Nothing here is trusted."""
