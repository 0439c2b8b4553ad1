"""Révész's three-sector model of Hungary in 1994, with emissions, abatement and welfare."""
