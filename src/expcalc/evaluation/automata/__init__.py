"""Evaluates a long event on a small filter in one pass, as a finite automaton reads the source."""
