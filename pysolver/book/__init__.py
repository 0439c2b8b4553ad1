"""A workbook as plain data, and what a host must do with it."""
