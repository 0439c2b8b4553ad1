"""How much work a solve spends on each of its methods."""

from __future__ import annotations

LARGE = 100
"""With more unknowns than this, a fault is looked for before a long search, and not after it."""
FIRST_FACTORISATIONS = 8
"""For a large system, and for one with a MIN, on which Newton's method can circle."""
