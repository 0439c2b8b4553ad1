"""Excel's functions, each written as simple operations. Importing a module registers its own."""

from pysolver.engine.compiler.functions import (  # noqa: F401
    aggregates,
    conditional,
    distributions,
    finance,
    logic,
    lookups,
    mathematics,
    matrices,
    multiples,
    references,
    statistics,
    text,
)
