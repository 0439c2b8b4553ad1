"""Estimates that take several tables or several steps."""
