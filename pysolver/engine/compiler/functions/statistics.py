"""Statistics of one sample or of two, and SUBTOTAL, which takes one of the rows that show."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cached_property

import numpy as np

from pysolver.book.snapshot import ErrorValue
from pysolver.common.arrays import Indices
from pysolver.engine.compiler.functions.aggregates import listed, paired, reduced
from pysolver.engine.compiler.functions.mathematics import EXP, LN
from pysolver.engine.compiler.functions.registry import MANY, function
from pysolver.engine.compiler.functions.terms import Term, number
from pysolver.engine.compiler.lowering import Lowering
from pysolver.engine.compiler.operands import Blocks, Grid, Operand, WrongOperand, uniform
from pysolver.engine.runtime.cell_index import EMPTY, SheetCells
from pysolver.engine.runtime.operations import reductions, samples
from pysolver.engine.runtime.operations.arithmetic import ABS, SQRT
from pysolver.engine.runtime.operations.base import Operation
from pysolver.engine.runtime.operations.rounding import INT, ROUNDUP
from pysolver.engine.runtime.operations.selection import IF, TABLE
from pysolver.engine.runtime.operations.typed import IS_NUMBER
from pysolver.formula.syntax import Expression, Literal

_IS_SUBTOTAL = re.compile(r"(?<![\w.])(_xlfn\.)?(SUBTOTAL|AGGREGATE)\(", re.IGNORECASE)
_SUBTOTALS = (
    *("AVERAGE", "COUNT", "COUNTA", "MAX", "MIN", "PRODUCT"),
    *("STDEV", "STDEVP", "SUM", "VAR", "VARP"),
)


class Sample:
    """The numbers among some operands."""

    def __init__(self, formula: Lowering, operands: list[Operand]) -> None:
        self._formula, self._operands = formula, operands

    def parts(self) -> list[Indices]:
        return list(map(self._formula.nodes, self._operands))

    def total(self, operation: Operation = reductions.SUM) -> Term:
        return Term(self._formula, reduced(self._formula, operation, self._operands))

    @cached_property
    def size(self) -> Term:
        return self.total(reductions.COUNT)

    @cached_property
    def squares(self) -> Term:
        return self.total(samples.DEVSQ)

    def mean(self) -> Term:
        return self.total() / self.size

    def variance(self, lost: int) -> Term:
        """`lost` degrees of freedom."""
        return self.squares / (self.size > lost).picks(self.size - lost, 0)

    def standardised(self, operation: Operation, power: int, lost: int) -> Term:
        return self.total(operation) / self.variance(lost) ** (power / 2)

    def at(self, place: Term) -> Term:
        return self.total(TABLE).to(samples.QUANTILE, place)

    def each(self, rule: Callable[[Term], Term]) -> Sample:
        """With a function of each number in its place."""
        parts = [Term(self._formula, nodes) for nodes in self.parts()]
        changed = [part.to(IS_NUMBER).picks(rule(part), part) for part in parts]
        return Sample(self._formula, [Grid(each.nodes) for each in changed])


def _kurtosis(sample: Sample) -> Term:
    n, fourth = sample.size, sample.standardised(samples.FOURTH_DEVIATIONS, 4, 1)
    return (fourth * n * (n + 1) / (n - 1) - 3 * (n - 1) * (n - 1)) / ((n - 2) * (n - 3))


def _skew(sample: Sample) -> Term:
    n = sample.size
    return sample.standardised(samples.CUBED_DEVIATIONS, 3, 1) * n / ((n - 1) * (n - 2))


def _harmonic_mean(sample: Sample) -> Term:
    return (sample.size / sample.each(lambda x: (1 / x).given(x > 0)).total()).given(sample.size)


_OF_A_SAMPLE: dict[str, Callable[[Sample], Term]] = {
    "VAR VAR.S": lambda s: s.variance(1),
    "VARP VAR.P": lambda s: s.variance(0),
    "STDEV STDEV.S": lambda s: s.variance(1).to(SQRT),
    "STDEVP STDEV.P": lambda s: s.variance(0).to(SQRT),
    "DEVSQ": lambda s: s.squares.given(s.size),
    "AVEDEV": lambda s: (s.total(samples.ABSOLUTE_DEVIATIONS) / s.size).given(s.size),
    "SKEW": _skew,
    "SKEW.P": lambda s: s.standardised(samples.CUBED_DEVIATIONS, 3, 0) / s.size,
    "KURT": _kurtosis,
    "MEDIAN": lambda s: s.at((s.size + 1) / 2),
    "GEOMEAN": lambda s: s.each(lambda x: x.to(LN)).mean().to(EXP).given(s.size),
    "HARMEAN": _harmonic_mean,
}
_AT_A_PLACE: dict[str, Callable[[Term, Term], Term]] = {
    "SMALL": lambda n, k: k.to(INT),
    "LARGE": lambda n, k: n + 1 - k.to(ROUNDUP, 0),
    "PERCENTILE PERCENTILE.INC": lambda n, p: (1 + p * (n - 1)).given(p >= 0, p <= 1),
    "PERCENTILE.EXC": lambda n, p: p * (n + 1),
    "QUARTILE QUARTILE.INC": lambda n, q: (1 + q.to(INT) / 4 * (n - 1)).given(q >= 0, q < 5),
    "QUARTILE.EXC": lambda n, q: q.to(INT) / 4 * (n + 1),
}
"""From the size and the second argument, the place in the rising order."""


def _sample(formula: Lowering, *arguments: Expression) -> Sample:
    return Sample(formula, listed(formula, arguments))


def array_sample(formula: Lowering, array: Expression) -> Sample:
    with formula.array_context():
        return _sample(formula, array)


def _register_statistic(name: str, rule: Callable[[Sample], Term]) -> None:
    function(name, 1, MANY)(lambda formula, *given: rule(_sample(formula, *given)).nodes)


def _register_place(name: str, rule: Callable[[Term, Term], Term]) -> None:
    @function(name, 2)
    def lower(formula: Lowering, array: Expression, which: Expression) -> Indices:
        sample = array_sample(formula, array)
        return sample.at(rule(sample.size, number(formula, which))).nodes


@function("RANK", 2, 3)
@function("RANK.EQ", 2, 3)
def _rank(
    formula: Lowering, value: Expression, array: Expression, rising: Expression | None = None
) -> Indices:
    table, wanted = array_sample(formula, array).total(TABLE), number(formula, value)
    ranks = (table.to(each, wanted) for each in (samples.RANK_RISING, samples.RANK_FALLING))
    return number(formula, rising or Literal(0.0)).picks(*ranks).nodes


class _Pairs:
    """Two samples, of which only the pairs of two numbers count."""

    def __init__(self, formula: Lowering, first: Expression, second: Expression) -> None:
        ys, xs = (nodes.reshape(len(nodes), 1, -1) for nodes in map(formula.array, (first, second)))
        if ys.shape[2] != xs.shape[2]:
            raise WrongOperand(ErrorValue.NA)
        self.joint = Term(formula, paired(formula, samples.JOINT_DEVIATIONS, ys, xs))
        blank = np.array([[[EMPTY]]])
        self.y, self.x = (
            Sample(formula, [Grid(formula.apply(IF, formula.apply(IS_NUMBER, other), own, blank))])
            for own, other in ((ys, xs), (xs, ys))
        )

    def slope(self) -> Term:
        return self.joint / self.x.squares

    def line_at(self, x: Term | float) -> Term:
        return self.slope() * (x - self.x.mean()) + self.y.mean()

    def correlation(self) -> Term:
        return self.joint / (self.x.squares * self.y.squares).to(SQRT)

    def standard_error(self) -> Term:
        left = (self.y.squares - self.slope() * self.joint).to(ABS)
        return (left / (self.x.size - 2)).to(SQRT)


_OF_PAIRS: dict[str, Callable[[_Pairs], Term]] = {
    "COVAR COVARIANCE.P": lambda p: p.joint / p.x.size,
    "COVARIANCE.S": lambda p: p.joint / p.x.size.picks(p.x.size - 1, 0),
    "CORREL PEARSON": _Pairs.correlation,
    "RSQ": lambda p: p.slope() * p.joint / p.y.squares,
    "SLOPE": _Pairs.slope,
    "INTERCEPT": lambda p: p.line_at(0),
    "STEYX": _Pairs.standard_error,
}


def _register_pairs(name: str, rule: Callable[[_Pairs], Term]) -> None:
    function(name, 2)(lambda formula, *arrays: rule(_Pairs(formula, *arrays)).nodes)


@function("FORECAST", 3)
@function("FORECAST.LINEAR", 3)
def _forecast(formula: Lowering, x: Expression, ys: Expression, xs: Expression) -> Indices:
    return _Pairs(formula, ys, xs).line_at(number(formula, x)).nodes


_STATISTICS = {name: rule for names, rule in _OF_A_SAMPLE.items() for name in names.split()}
for _name, _statistic in _STATISTICS.items():
    _register_statistic(_name, _statistic)
for _names, _place in _AT_A_PLACE.items():
    for _name in _names.split():
        _register_place(_name, _place)
for _names, _of_pairs in _OF_PAIRS.items():
    for _name in _names.split():
        _register_pairs(_name, _of_pairs)


@function("SUBTOTAL", 2, MANY)
def _subtotal(formula: Lowering, kind: Expression, *ranges: Expression) -> Indices:
    visible_only, index = divmod(int(uniform(formula.known(kind))) - 1, 100)
    if visible_only not in (0, 1) or index >= len(_SUBTOTALS):
        raise WrongOperand
    formula.context.asks_for_formulas = True
    parts: list[Operand] = []
    for operand in map(formula.operand, ranges):
        for block in operand.blocks if isinstance(operand, Blocks) else [formula.located(operand)]:
            nodes = formula.nodes(block)
            left_out = _left_out(formula, block.sheet, bool(visible_only))
            parts.append(Grid(np.where(np.isin(nodes, left_out), EMPTY, nodes)))
    sample, name = Sample(formula, parts), _SUBTOTALS[index]
    if name in _STATISTICS:
        return _STATISTICS[name](sample).nodes
    return (sample.mean() if name == "AVERAGE" else sample.total(getattr(reductions, name))).nodes


def _left_out(formula: Lowering, cells: SheetCells, visible_only: bool) -> Indices:
    """Other subtotals, the rows that a filter hides, and if asked all hidden rows."""
    sheet = formula.context.snapshot.sheets[cells.name]

    def find() -> Indices:
        totals = {place for place, text in sheet.formulas.items() if _IS_SUBTOTAL.search(text)}
        totals |= {place for place, master in sheet.copies.items() if master in totals}
        rows = [row for row, by_filter in sheet.hidden_rows.items() if by_filter or visible_only]
        hidden = cells.nodes_held[np.isin(cells.positions(cells.nodes_held)[0], rows)]
        return np.append(hidden, cells.nodes(*np.array([*totals], np.intp).reshape(-1, 2).T))

    return formula.builder.shared(("SUBTOTAL", cells.name, visible_only), find)
