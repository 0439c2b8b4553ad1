"""Formula text to syntax trees, one tree for all the cells of a shape."""
