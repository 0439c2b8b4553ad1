"""Everyday functions in which the library differs from Excel. None stands for a doubt."""

from __future__ import annotations

import calendar
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial

from pysolver.book.snapshot import ErrorValue
from pysolver.engine.runtime.library import regression
from pysolver.engine.runtime.library.arguments import (
    OMITTED,
    Argument,
    Matrix,
    single,
)

Function = Callable[..., Matrix | None]
_Result = float | ErrorValue | None
_DAY_ZERO, _FIRST_SURE_DAY = date(1899, 12, 30), 61


def _of_numbers(rule: Callable[..., _Result]) -> Function:
    def function(*arguments: Argument) -> Matrix | None:
        numbers = [0.0 if each is OMITTED else single(each) for each in arguments]
        result = rule(*numbers) if all(isinstance(n, float) for n in numbers) else None
        return None if result is None else [[result]]

    return function


def _year_fraction(first: float, second: float, basis: float = 0.0) -> _Result:
    if min(first, second) < _FIRST_SURE_DAY:
        return None
    start, end = (_DAY_ZERO + timedelta(int(day)) for day in sorted((first, second)))
    days = (end - start).days
    if int(basis) in (0, 4):
        return _days_of_360(start, end, is_european=basis >= 4) / 360
    if int(basis) != 1:
        return {2: days / 360, 3: days / 365}.get(int(basis))
    years = range(start.year, end.year + 1)
    if len(years) == 1 or (end.year - 1, end.month, end.day) > (start.year, start.month, start.day):
        return days * len(years) / sum(365 + calendar.isleap(year) for year in years)
    return days / (365 + any(calendar.isleap(y) and start <= date(y, 2, 29) <= end for y in years))


def _days_of_360(start: date, end: date, is_european: bool) -> int:
    def ends_february(day: date) -> bool:
        return not is_european and day.month == 2 and (day + timedelta(1)).month == 3

    first = 30 if ends_february(start) else min(start.day, 30)
    last = min(end.day, 30) if is_european or start.day >= 30 else end.day
    last = 30 if ends_february(start) and ends_february(end) else last
    return 360 * (end.year - start.year) + 30 * (end.month - start.month) + last - first


OWN_DATES = frozenset({"YEARFRAC"})
OWN_FUNCTIONS: dict[str, Function] = {
    "LINEST": partial(regression.estimate, False),
    "LOGEST": partial(regression.estimate, True),
    "TREND": partial(regression.predict, False),
    "GROWTH": partial(regression.predict, True),
    "YEARFRAC": _of_numbers(_year_fraction),
}
