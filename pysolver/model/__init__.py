"""A workbook as a system of equations: its contract, benchmark, changes and swaps."""
