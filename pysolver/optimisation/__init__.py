"""The best point that meets constraints: which solver fits, and what its answer is worth."""
