"""What becomes of the rest of a workbook when some of its sheets are laid out anew."""
