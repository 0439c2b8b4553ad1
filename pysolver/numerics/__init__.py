"""Solve a system of equations that is given as arrays. Knows nothing of workbooks."""
