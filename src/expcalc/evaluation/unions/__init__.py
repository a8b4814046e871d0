"""The chance that some placing of a shape is all of one colour, as in an opening, by inclusion and exclusion."""
