"""Read .xlsx and .xlsm files, and patch them, with the standard library alone."""
