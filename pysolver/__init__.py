"""Solve any workbook of equations."""
