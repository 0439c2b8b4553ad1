"""Count the work of a search, so that a hopeless one ends after a few times that of a solve.

Work is estimated from sizes, in about the milliseconds of an ordinary processor. No clock is read,
so the same workbook gives the same result on every machine.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

# In ordinary solves: the work that may be fruitless, and that which may go to mere progress.
_FRUITLESS, _FOR_PROGRESS = 4, 3
_USUAL_STEPS = 40


@dataclass
class Meter:
    ordinary: float
    """The work of a command that solves a system of this size. Its first factors add to it."""
    spent: float = 0.0
    forgiven: float = 0.0
    share_ends: float = float("inf")
    has_factors: bool = False
    usual_steps: int = 0
    ran_out: bool = False
    """Some method was cut short."""

    @property
    def allowance(self) -> float:
        return _FRUITLESS * self.ordinary


_meter: ContextVar[Meter | None] = ContextVar("meter", default=None)


@contextmanager
def metered(meter: Meter | None) -> Iterator[None]:
    """Without a meter there is no limit."""
    token = _meter.set(meter)
    try:
        yield
    finally:
        _meter.reset(token)


@contextmanager
def share(part: float) -> Iterator[None]:
    """One method may use this part of the allowance, which leaves some to the others."""
    meter = _meter.get()
    if meter is None:
        yield
        return
    outer = meter.share_ends
    meter.share_ends = min(outer, meter.spent + part * meter.allowance)
    try:
        yield
    finally:
        meter.share_ends = outer


def charge(work: float) -> None:
    if meter := _meter.get():
        meter.spent += work


def charge_sparse_factors(size: int, entries: int) -> None:
    _charge_factors(entries * (2.5e-5 + 1.2e-7 * entries / size))


def charge_dense_factors(rows: int, columns: int, is_qr: bool = False) -> None:
    _charge_factors(rows * columns * (2.5e-5 + 8e-9 * columns) * (3 if is_qr else 1))


def _charge_factors(work: float) -> None:
    if meter := _meter.get():
        meter.ordinary += 0 if meter.has_factors else 2 * work
        meter.spent, meter.has_factors = meter.spent + work, True


def spent() -> float:
    return meter.spent if (meter := _meter.get()) else 0.0


def forgive(since: float, is_certain: bool = False) -> None:
    """The work since then has brought progress. There is a limit, unless the gain `is_certain`."""
    if meter := _meter.get():
        work = max(meter.spent - since, 0.0)
        if not is_certain:
            work = min(work, max(_FOR_PROGRESS * meter.ordinary - meter.forgiven, 0.0))
            meter.forgiven += work
        meter.spent -= work


def count_as_usual(since: float) -> bool:
    """The work since then was a step of a method that needs many even when all goes well.

    Gives False once that many have been counted.
    """
    meter = _meter.get()
    if meter is None or meter.usual_steps >= _USUAL_STEPS:
        return False
    meter.ordinary += meter.spent - since
    meter.spent, meter.usual_steps = since, meter.usual_steps + 1
    return True


def is_spent() -> bool:
    meter = _meter.get()
    if meter is None or meter.spent < min(meter.allowance, meter.share_ends):
        return False
    meter.ran_out = True
    return True
