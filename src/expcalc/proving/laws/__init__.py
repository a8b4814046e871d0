"""Looks for proofs that hold input by input: laws of filters, and relations between events. It is not trusted."""
