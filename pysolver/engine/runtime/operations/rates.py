"""Rates of return. Each is the root of a present value, which also gives its derivatives."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from pysolver.common.arrays import Flags, Floats, Indices
from pysolver.engine.runtime.operations.base import Operation, Slopes, Step, arithmetic_errors
from pysolver.engine.runtime.store import (
    BOOLEAN,
    NUM,
    NUMBER,
    UNKNOWN,
    VALUE,
    Store,
    Tags,
    is_error,
)

_Worth = Callable[[Floats], Floats]
"""The present value, for each of some logarithms of 1 + rate."""

# Close together among ordinary rates, and reaching from -99.99% to many million per cent.
_SCANNED = 0.02 * np.sinh(np.linspace(-7, 7.5, 117))
_MOST_STEPS = 100


def annuity(rate: Floats, periods: Floats) -> Floats:
    """What a payment of 1 at the end of each period grows to."""
    gain = np.where(rate > -1, np.expm1(periods * np.log1p(rate)), (1 + rate) ** periods - 1)
    return np.where(rate == 0, periods, gain / rate)


def annuity_by_rate(rate: Floats, periods: Floats) -> Floats:
    exact = (periods * (1 + rate) ** (periods - 1) - annuity(rate, periods)) / rate
    series = periods * (periods - 1) * (1 / 2 + (periods - 2) * rate / 3)
    return np.where(abs(rate) * (1 + abs(periods)) < 1e-5, series, exact)


def annuity_by_periods(rate: Floats, periods: Floats) -> Floats:
    return np.where(rate == 0, 1.0, (1 + rate) ** periods * np.log1p(rate) / rate)


def _root(worth: _Worth, guess: float) -> tuple[float, int]:
    """The rate and its tag. Of several, the one that is nearest to the guess and that Newton's
    method reaches from there. If these differ, there is no telling which a spreadsheet finds."""
    values = worth(_SCANNED)
    kept = np.isfinite(values) & (values != 0)
    ends, values = _SCANNED[kept], values[kept]
    changes = np.flatnonzero((values[:-1] > 0) != (values[1:] > 0))
    rates = [math.expm1(_between(worth, *ends[k : k + 2], *values[k : k + 2])) for k in changes]
    if len(rates) == 1:
        return rates[0], NUMBER
    reached = _by_newton(worth, guess)
    if not rates:
        return reached, NUM if math.isnan(reached) else NUMBER
    nearest = min(rates, key=lambda rate: abs(rate - guess))
    return nearest, NUMBER if abs(reached - nearest) < 1e-7 else UNKNOWN


def _between(worth: _Worth, old: float, new: float, at_old: float, at_new: float) -> float:
    """The Illinois method, with halving where one end's value dwarfs the other's."""
    for _ in range(_MOST_STEPS):
        share = at_new / (at_new - at_old)
        point = new + (old - new) * (0.5 if share > 0.99 else share)
        if point in (old, new):
            break
        value = float(worth(np.array([point]))[0])
        old, at_old = (old, at_old / 2) if (value > 0) == (at_new > 0) else (new, at_new)
        new, at_new = point, value
    return new


def _by_newton(worth: _Worth, rate: float) -> float:
    for _ in range(_MOST_STEPS):
        below, here, above = worth(np.log1p(rate + np.array([-1e-6, 0, 1e-6])))
        step = 2e-6 * here / (above - below)
        rate -= step
        if not abs(step) > 1e-13:
            return float(rate) if math.isfinite(rate) else math.nan
    return math.nan


class _Rate(Step):
    """The last argument of each node is the guess."""

    __slots__ = ("_own",)

    def prepare(self) -> None:
        ends = np.cumsum(self.graph.arguments.counts(self.nodes)).tolist()
        self._own = [self.flat[start : end - 1] for start, end in pairwise([0, *ends])]

    def errors(self, store: Store, arguments: Indices) -> Tags:
        return arithmetic_errors(store, arguments)

    def worth(self, store: Store, arguments: Indices) -> _Worth:
        raise NotImplementedError

    def derivatives(self, store: Store, arguments: Indices, rate: float) -> Floats:
        raise NotImplementedError

    def run(self, store: Store) -> None:
        for node, arguments in zip(self.nodes.tolist(), self._own, strict=True):
            guess = self.graph.arguments.of(node)[-1:]
            errors = np.append(self.errors(store, arguments), arithmetic_errors(store, guess))
            if errors.any():
                rate, tag = math.nan, errors[errors != NUMBER][0]
            elif (start := float(store.numbers[guess[0]])) <= -1:
                rate, tag = math.nan, NUM
            else:
                rate, tag = _root(self.worth(store, arguments), start)
            store.numbers[node], store.tags[node] = rate if tag == NUMBER else math.nan, tag

    def slopes(self, store: Store, moving: Flags) -> Slopes:
        rates = zip(self._own, store.numbers[self.nodes], strict=True)
        values = np.concatenate([self.derivatives(store, own, rate) for own, rate in rates])
        return self.fixed_slopes(self._indices, values)

    def _indices(self) -> tuple[Indices, Indices]:
        return np.repeat(self.nodes, list(map(len, self._own))), np.concatenate(self._own)


class PeriodicRate(_Rate):
    """The arguments are the flows. Only numbers take up a period."""

    __slots__ = ()

    def errors(self, store: Store, arguments: Indices) -> Tags:
        tags = store.tags[arguments]
        return np.where(is_error(tags), tags, NUMBER)

    def timed(self, store: Store, arguments: Indices) -> tuple[Flags, Floats]:
        """Which arguments are flows, and the time of each flow."""
        counted = store.tags[arguments] == NUMBER
        return counted, np.arange(float(counted.sum()))

    def worth(self, store: Store, arguments: Indices) -> _Worth:
        counted, times = self.timed(store, arguments)
        flows = store.numbers[arguments[counted]]
        if not flows.min(initial=0) < 0 < flows.max(initial=0) or times.min() < 0:
            return lambda growth: growth * np.nan
        return lambda growth: np.exp(-growth[:, None] * times[flows != 0]) @ flows[flows != 0]

    def derivatives(self, store: Store, arguments: Indices, rate: float) -> Floats:
        counted, times = self.timed(store, arguments)
        discounts, slopes = (1 + rate) ** -times, np.zeros(len(arguments))
        duration = store.numbers[arguments[counted]] @ (times * discounts)
        slopes[counted] = discounts * (1 + rate) / duration
        return slopes


class DatedRate(PeriodicRate):
    """The arguments are pairs of a flow and its date."""

    __slots__ = ()

    def errors(self, store: Store, arguments: Indices) -> Tags:
        errors = arithmetic_errors(store, arguments)
        errors[1] = errors[1] or (NUM if store.numbers[arguments[1]] < 0 else NUMBER)
        return np.where(store.tags[arguments] == BOOLEAN, VALUE, errors)

    def timed(self, store: Store, arguments: Indices) -> tuple[Flags, Floats]:
        days = np.trunc(store.numbers[arguments[1::2]])
        return np.arange(len(arguments)) % 2 == 0, (days - days[0]) / 365

    def run(self, store: Store) -> None:
        super().run(store)
        for node, arguments in zip(self.nodes.tolist(), self._own, strict=True):
            # Excel then gives about 0 whatever the flows, and LibreOffice the true rate.
            if store.tags[node] == NUMBER and not store.numbers[arguments[0]]:
                store.numbers[node], store.tags[node] = math.nan, UNKNOWN


class AnnuityRate(_Rate):
    """The arguments are the periods, the payment, the present and future values, and the timing."""

    __slots__ = ()

    def worth(self, store: Store, arguments: Indices) -> _Worth:
        periods, payment, present, future, in_advance = store.numbers[arguments]

        def worth(growth: Floats) -> Floats:
            rate = np.expm1(growth)
            payments = -payment * (1 + rate * bool(in_advance)) * annuity(rate, -periods)
            return present + payments + future * np.exp(-growth * periods)

        return worth if periods > 0 else lambda growth: growth * np.nan

    def derivatives(self, store: Store, arguments: Indices, rate: float) -> Floats:
        periods, payment, _, future, in_advance = store.numbers[arguments]
        at, timing = (np.array(rate), -periods), 1 + rate * bool(in_advance)
        discount = (1 + rate) ** -periods
        by_rate = payment * (timing * annuity_by_rate(*at) + bool(in_advance) * annuity(*at))
        by_rate += future * periods * discount / (1 + rate)
        by_periods = payment * timing * annuity_by_periods(*at) - future * discount * np.log1p(rate)
        return np.array([by_periods, -timing * annuity(*at), 1.0, discount, 0.0]) / by_rate


IRR = Operation("IRR", PeriodicRate)
XIRR = Operation("XIRR", DatedRate)
RATE = Operation("RATE", AnnuityRate)
