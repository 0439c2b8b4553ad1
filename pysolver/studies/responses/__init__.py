"""How results respond to inputs: derivatives, elasticities, and their tables by closure."""
