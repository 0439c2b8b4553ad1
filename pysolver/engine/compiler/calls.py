"""Lower a call of a function: by the engine's own rule for it, or else by the library."""

from __future__ import annotations

import numpy as np

from pysolver.engine.compiler.foreign import library_call
from pysolver.engine.compiler.functions import every_function
from pysolver.engine.compiler.functions.registry import FUNCTIONS
from pysolver.engine.compiler.lowering import Lowering
from pysolver.engine.compiler.operands import Grid, Operand, WrongOperand
from pysolver.engine.runtime.operations.selection import IF
from pysolver.engine.runtime.operations.typed import IS_ERROR
from pysolver.formula import syntax
from pysolver.formula.syntax import Unsupported


def lower_call(formula: Lowering, call: syntax.Call) -> Operand:
    function = FUNCTIONS.get(call.function) or every_function().get(call.function)
    if function is None:
        return Grid(library_call(formula, call, f"uses the function {call.function}"))
    if not function.fewest <= len(call.arguments) <= function.most:
        raise Unsupported(f"gives {call.function} {len(call.arguments)} arguments")
    outer, formula.suspects = formula.suspects, []
    try:
        result = function.lower(formula, *call.arguments)
    except WrongOperand as wrong:
        result = formula.error(wrong)
    finally:
        suspects, formula.suspects = formula.suspects, outer
    operand = Grid(result) if isinstance(result, np.ndarray) else result
    for nodes in suspects:
        operand = Grid(
            formula.apply(IF, formula.apply(IS_ERROR, nodes), nodes, formula.nodes(operand))
        )
    return operand
