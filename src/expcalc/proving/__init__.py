"""Searches for proofs and counterexamples, reports verdicts, and derives formulas. Nothing here is trusted."""
