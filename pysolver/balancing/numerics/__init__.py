"""The iterations and the optimiser that the balancing methods run on."""
