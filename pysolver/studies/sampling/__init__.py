"""Sensitivity analysis: draw uncertain inputs, solve each draw, and sum up the results."""
