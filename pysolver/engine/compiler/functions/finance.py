"""Present values, annuities and rates of return, written in the simple operations."""

from __future__ import annotations

import numpy as np

from pysolver.book.snapshot import ErrorValue
from pysolver.common.arrays import Indices
from pysolver.engine.compiler.functions.aggregates import listed
from pysolver.engine.compiler.functions.mathematics import LN
from pysolver.engine.compiler.functions.registry import MANY, function, or_default
from pysolver.engine.compiler.functions.statistics import array_sample
from pysolver.engine.compiler.functions.terms import Term, number, of_numbers
from pysolver.engine.compiler.lowering import Lowering
from pysolver.engine.compiler.operands import WrongOperand
from pysolver.engine.runtime.operations import rates
from pysolver.engine.runtime.operations.arithmetic import arithmetic
from pysolver.engine.runtime.operations.base import Operation
from pysolver.engine.runtime.operations.reductions import MAX, MIN, NPV, SUM
from pysolver.engine.runtime.operations.rounding import INT, ROUNDUP
from pysolver.engine.runtime.operations.typed import COMPARISONS, IS_NUMBER
from pysolver.formula.syntax import Expression, Literal

_OMITTED = Literal(None)
_USUAL_GUESS = 0.1
_ANNUITY = arithmetic("ANNUITY", rates.annuity, rates.annuity_by_rate, rates.annuity_by_periods)
_POSITIVE = arithmetic("POSITIVE", lambda x: np.where(x > 0, x, np.nan), lambda x: 1.0)


def _annuity(rate: Term, periods: Term, in_advance: Term) -> Term:
    return rate.to(_ANNUITY, periods) * in_advance.picks(1 + rate, 1)


@of_numbers("PV", optional=2)
def _present(rate: Term, periods: Term, payment: Term, future: Term, in_advance: Term) -> Term:
    return -(payment * _annuity(rate, periods, in_advance) + future) / (1 + rate) ** periods


@of_numbers("FV", optional=2)
def _future(rate: Term, periods: Term, payment: Term, present: Term, in_advance: Term) -> Term:
    return -(payment * _annuity(rate, periods, in_advance) + present * (1 + rate) ** periods)


@of_numbers("PMT", optional=2)
def _payment(rate: Term, periods: Term, present: Term, future: Term, in_advance: Term) -> Term:
    owed = present * (1 + rate).to(_POSITIVE) ** periods + future
    return -owed / _annuity(rate, periods, in_advance)


@of_numbers("NPER", optional=2)
def _periods(rate: Term, payment: Term, present: Term, future: Term, in_advance: Term) -> Term:
    worth = payment * in_advance.picks(1 + rate, 1) / rate
    growing = ((worth - future) / (worth + present)).to(LN) / (1 + rate).to(LN)
    return rate.picks(growing, -(present + future) / payment)


@of_numbers("IPMT", optional=2)
def _interest(
    rate: Term, period: Term, periods: Term, present: Term, future: Term, in_advance: Term
) -> Term:
    payment = _payment(rate, periods, present, future, in_advance)
    interest = _future(rate, period - 1, payment, present, in_advance) * rate
    interest = in_advance.picks((period > 1).picks(interest / (1 + rate), 0), interest)
    return interest.given(period >= 1, period < periods + 1)


@of_numbers("PPMT", optional=2)
def _principal(
    rate: Term, period: Term, periods: Term, present: Term, future: Term, in_advance: Term
) -> Term:
    loan = periods, present, future, in_advance
    return _payment(rate, *loan) - _interest(rate, period, *loan)


@of_numbers("CUMPRINC", strict=True)
def _repaid(
    rate: Term, periods: Term, present: Term, first: Term, last: Term, in_advance: Term
) -> Term:
    payment = _payment(rate, periods, present, rate.like(0), in_advance)
    start = first.to(ROUNDUP, 0)
    # A first payment in advance holds no interest. Every other repays its own present value.
    is_whole = in_advance.picks(start <= 1, 0)
    start = start + is_whole
    shares = rate.to(_ANNUITY, last.to(INT) - start + 1) / (1 + rate) ** (periods - start + 1)
    repaid = payment * (shares + is_whole)
    is_timing = in_advance.picks(in_advance.to(COMPARISONS["="], 1), 1)
    return repaid.given(
        rate > 0, present > 0, first >= 1, first <= last, last <= periods, is_timing
    )


@of_numbers("CUMIPMT", strict=True)
def _interest_paid(
    rate: Term, periods: Term, present: Term, first: Term, last: Term, in_advance: Term
) -> Term:
    payments = last.to(INT) - first.to(ROUNDUP, 0) + 1
    repaid = _repaid(rate, periods, present, first, last, in_advance)
    return -repaid + _payment(rate, periods, present, rate.like(0), in_advance) * payments


@of_numbers("EFFECT", strict=True)
def _effective(rate: Term, times: Term) -> Term:
    return ((1 + rate / times.to(INT)) ** times.to(INT) - 1).given(rate > 0, times >= 1)


@of_numbers("NOMINAL", strict=True)
def _nominal(rate: Term, times: Term) -> Term:
    return (((1 + rate) ** (1 / times.to(INT)) - 1) * times.to(INT)).given(rate > 0, times >= 1)


of_numbers("SLN")(lambda cost, salvage, life: (cost - salvage) / life)


def _discounted(rate: Term, flows: list[Indices]) -> Term:
    """For each element of the rate."""
    formula, discount = rate.formula, (1 / (1 + rate)).nodes
    _, height, width = discount.shape
    values = [
        formula.reduce(NPV, [discount[:, row, column, None, None], *flows])
        for row, column in np.ndindex(height, width)
    ]
    return Term(formula, np.concatenate(values, axis=1).reshape(-1, height, width))


@function("NPV", 2, MANY)
def _npv(formula: Lowering, rate: Expression, *flows: Expression) -> Indices:
    parts = [formula.nodes(operand) for operand in listed(formula, flows)]
    return _discounted(Term(formula, formula.value(rate)), parts).nodes


def _guess(formula: Lowering, guess: Expression) -> Indices:
    return formula.value(or_default(guess, _USUAL_GUESS))[:, :1, :1]


@function("IRR", 1, 2)
def _irr(formula: Lowering, values: Expression, guess: Expression = _OMITTED) -> Indices:
    return formula.reduce(
        rates.IRR, [*array_sample(formula, values).parts(), _guess(formula, guess)]
    )


@function("MIRR", 3)
def _mirr(formula: Lowering, values: Expression, paid: Expression, earned: Expression) -> Indices:
    flows = array_sample(formula, values)

    def worth(rate: Term, side: Operation) -> Term:
        return _discounted(rate, flows.each(lambda flow: flow.to(side, 0)).parts()) * (1 + rate)

    reinvested = number(formula, earned)
    gain = -worth(reinvested, MAX) / worth(number(formula, paid), MIN)
    return (gain ** (1 / (flows.size - 1)) * (1 + reinvested) - 1).nodes


def _dated(formula: Lowering, values: Expression, dates: Expression) -> tuple[Indices, Indices]:
    """Each as one column."""
    flows, days = (n.reshape(len(n), -1, 1) for n in map(formula.array, (values, dates)))
    if flows.shape[1] != days.shape[1]:
        raise WrongOperand(ErrorValue.NUM)
    return flows, days


@function("XIRR", 2, 3)
def _xirr(
    formula: Lowering, values: Expression, dates: Expression, guess: Expression = _OMITTED
) -> Indices:
    pairs = np.concatenate(np.broadcast_arrays(*_dated(formula, values, dates)), axis=2)
    return formula.reduce(rates.XIRR, [pairs, _guess(formula, guess)])


@function("XNPV", 3)
def _xnpv(formula: Lowering, rate: Expression, values: Expression, dates: Expression) -> Indices:
    flows, days = (Term(formula, nodes) for nodes in _dated(formula, values, dates))
    days = days.to(INT)
    years = (days - Term(formula, days.nodes[:, :1])) / 365
    interest = Term(formula, formula.value(rate)[:, :1, :1]).to(_POSITIVE)
    terms = (flows / (1 + interest) ** years).given(flows.to(IS_NUMBER), years >= 0, days >= 0)
    return formula.reduce(SUM, [terms.nodes])


@function("RATE", 3, 6)
def _rate(formula: Lowering, *arguments: Expression) -> Indices:
    *loan, guess = (*arguments, *[_OMITTED] * 3)[:6]
    return formula.apply(rates.RATE, *map(formula.value, (*loan, or_default(guess, _USUAL_GUESS))))
