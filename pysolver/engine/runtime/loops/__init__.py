"""Circular references. Each is cut open, and solved as simultaneous equations in one step."""
