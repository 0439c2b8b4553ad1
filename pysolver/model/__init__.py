"""A workbook as a system of equations: the contract, keys, changes, solving and results."""
