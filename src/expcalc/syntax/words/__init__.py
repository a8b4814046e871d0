"""The words, signs and numerals of the language, and places in a text."""
