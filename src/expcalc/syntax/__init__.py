"""Reads text as the model (`load`), and writes the model as text or LaTeX (`write`)."""
