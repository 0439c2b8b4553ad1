"""The simple operations that all formulas are made of, each with its exact derivative."""
