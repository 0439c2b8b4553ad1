"""Krugman's core-periphery model, as chapter 3 of Járosi's thesis gives it."""
