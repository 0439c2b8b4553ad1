"""The notation in which a model is written. It knows no cell."""
