"""Say why a system has no solution, or more than one, by key and address."""
