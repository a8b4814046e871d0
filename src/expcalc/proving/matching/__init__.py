"""Finds where a lemma or a theorem fits a goal."""
