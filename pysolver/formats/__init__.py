"""Workbook files, and how one is opened."""
