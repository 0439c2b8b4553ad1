"""Exact Jacobians of a compiled graph."""
