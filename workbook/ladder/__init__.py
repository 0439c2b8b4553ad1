"""Járosi's teaching ladder: seven small models, each of which adds one idea."""
