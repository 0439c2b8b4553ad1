"""A model set as mathematics: for the panel, and as a LaTeX document."""
