"""Exact values on an i.i.d. source: it picks a method for each event."""
