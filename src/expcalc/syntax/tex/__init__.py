"""The formulas of a LaTeX file, with its macros expanded. `formulas` is the way in. TeX is never run."""
