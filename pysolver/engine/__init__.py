"""Formulas compiled to one graph of simple operations, run and differentiated as arrays.

`compiler` lowers each shape to nodes of a graph. `runtime` runs all nodes of one operation and
depth as one numpy call. `calculator` holds the values, and `derivatives` gives exact Jacobians.
"""
