"""Gives each step of a document its verdict, with a witness or an explanation."""
