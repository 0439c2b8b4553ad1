"""Pages of cells, and the notation translated into cell formulas."""
