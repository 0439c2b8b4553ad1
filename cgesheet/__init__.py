"""Holds only the entry for `python -m cgesheet`. The Python interface is `pysolver`."""
