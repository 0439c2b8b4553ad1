"""Functions that are computed from values alone, and so cannot depend on unknowns."""
