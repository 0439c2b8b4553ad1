"""Formulas in keys instead of addresses, with their branches, terms and readers."""
