"""Excel's functions, each written as simple operations. Importing a module registers its own."""

from functools import cache

from pysolver.engine.compiler.functions import (  # noqa: F401
    aggregates,
    conditional,
    logic,
    lookups,
    mathematics,
    matrices,
    references,
    text,
)
from pysolver.engine.compiler.functions.registry import FUNCTIONS, Function


@cache
def every_function() -> dict[str, Function]:
    """With those that most workbooks do without, and whose import would slow every start."""
    from pysolver.engine.compiler.functions import (  # noqa: F401
        distributions,
        finance,
        multiples,
        statistics,
    )

    return FUNCTIONS
