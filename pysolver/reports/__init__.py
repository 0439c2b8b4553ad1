"""The generated sheets that hold a study's results."""
