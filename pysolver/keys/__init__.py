"""Give cells their keys, such as `X[RAWMAT]`, and find the cells of a key."""
