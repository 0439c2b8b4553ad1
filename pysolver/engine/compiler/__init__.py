"""Turn the syntax trees of a workbook's formulas into one graph."""
