"""Estimates that take several tables or several steps."""

from pysolver.balancing.procedures.files import run_procedure
from pysolver.balancing.procedures.transformation import transformation_matrix
from pysolver.balancing.procedures.two_matrix import Bound, balance_two_matrices
from pysolver.balancing.procedures.update import update_table
from pysolver.balancing.result import Estimate

__all__ = [
    "Bound",
    "Estimate",
    "balance_two_matrices",
    "run_procedure",
    "transformation_matrix",
    "update_table",
]
