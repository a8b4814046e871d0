"""Turns filters and events into circuits of threshold gates, and runs these on words."""
