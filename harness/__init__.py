"""What the tests and the benchmarks share: LibreOffice, and models of any size."""
