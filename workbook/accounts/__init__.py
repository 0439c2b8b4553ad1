"""Economic tables, read and aggregated for any model."""
