"""Writes the kernel's pieces as terms of the language."""
