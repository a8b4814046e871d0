"""Decides equations and inequalities that are to hold for every stationary source."""
