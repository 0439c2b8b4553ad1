"""The compiled graph, the plan that runs it, and the store of its values."""
