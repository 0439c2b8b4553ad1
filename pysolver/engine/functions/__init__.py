"""Excel's functions, each written as simple operations. Importing a module registers its own."""

from pysolver.engine.functions import aggregates, logic, mathematics, references  # noqa: F401
