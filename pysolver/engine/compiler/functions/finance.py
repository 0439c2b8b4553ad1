"""Present values and annuities, written in the simple operations."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Floats, Indices
from pysolver.engine.compiler.functions.aggregates import listed
from pysolver.engine.compiler.functions.registry import MANY, function
from pysolver.engine.compiler.lowering import Lowering
from pysolver.engine.runtime.operations.arithmetic import (
    ADD,
    AS_NUMBER,
    DIVIDE,
    MULTIPLY,
    NEGATE,
    POWER,
    arithmetic,
)
from pysolver.engine.runtime.operations.reductions import NPV
from pysolver.engine.runtime.operations.selection import IF
from pysolver.formula.syntax import Expression, Literal

_OMITTED = Literal(None)


def _annuity(rate: Floats, periods: Floats) -> Floats:
    """What a payment of 1 at the end of each period grows to."""
    gain = np.where(rate > -1, np.expm1(periods * np.log1p(rate)), (1 + rate) ** periods - 1)
    return np.where(rate == 0, periods, gain / rate)


def _annuity_by_rate(rate: Floats, periods: Floats) -> Floats:
    exact = (periods * (1 + rate) ** (periods - 1) - _annuity(rate, periods)) / rate
    series = periods * (periods - 1) * (1 / 2 + (periods - 2) * rate / 3)
    return np.where(abs(rate) * (1 + abs(periods)) < 1e-5, series, exact)


def _annuity_by_periods(rate: Floats, periods: Floats) -> Floats:
    return np.where(rate == 0, 1.0, (1 + rate) ** periods * np.log1p(rate) / rate)


_ANNUITY = arithmetic("ANNUITY", _annuity, _annuity_by_rate, _annuity_by_periods)
_POSITIVE = arithmetic("POSITIVE", lambda x: np.where(x > 0, x, np.nan), lambda x: 1.0)


def _register(name: str, given: tuple[int, int], wanted: int) -> None:
    """Present value, payment and future value, each times its weight, add up to 0."""

    @function(name, 3, 5)
    def lower(
        formula: Lowering,
        rate: Expression,
        periods: Expression,
        first: Expression,
        second: Expression = _OMITTED,
        in_advance: Expression = _OMITTED,
    ) -> Indices:
        apply, one = formula.apply, formula.constant(1.0)
        interest, count = formula.value(rate), formula.value(periods)
        growth = apply(ADD, one, interest)
        if wanted == _PAYMENT:
            growth = apply(_POSITIVE, growth)
        timing = apply(IF, apply(AS_NUMBER, formula.value(in_advance)), growth, one)
        annuity = apply(MULTIPLY, apply(_ANNUITY, interest, count), timing)
        weights = apply(POWER, growth, count), annuity, one
        terms = [
            apply(MULTIPLY, formula.value(amount), weights[role])
            for amount, role in zip((first, second), given, strict=True)
        ]
        return apply(DIVIDE, apply(NEGATE, apply(ADD, *terms)), weights[wanted])


_PRESENT, _PAYMENT, _FUTURE = range(3)
_register("PV", (_PAYMENT, _FUTURE), _PRESENT)
_register("FV", (_PAYMENT, _PRESENT), _FUTURE)
_register("PMT", (_PRESENT, _FUTURE), _PAYMENT)


@function("NPV", 2, MANY)
def _npv(formula: Lowering, rate: Expression, *flows: Expression) -> Indices:
    one = formula.constant(1.0)
    discount = formula.apply(DIVIDE, one, formula.apply(ADD, one, formula.value(rate)))
    parts = [formula.nodes(operand) for operand in listed(formula, flows)]
    _, height, width = discount.shape
    values = [
        formula.reduce(NPV, [discount[:, row, column, None, None], *parts])
        for row, column in np.ndindex(height, width)
    ]
    return np.concatenate(values, axis=1).reshape(-1, height, width)
