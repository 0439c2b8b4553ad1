"""The sheet of a sensitivity analysis: statistics, tornado charts, and the draws that failed."""

from __future__ import annotations

import numpy as np

from pysolver.book.results import Chart, ResultSheet, Series, Style
from pysolver.reports.canvas import (
    CHART_WIDTH,
    Canvas,
    bar_height,
    change_format,
    level_format,
    titled,
)
from pysolver.studies.sampling.results import Sensitivity, Spread

_WIDTH = 9
_MOST_CHARTS, _MOST_BARS, _MOST_FAILURES = 4, 25, 500


def sensitivity_sheet(result: Sensitivity, name: str) -> ResultSheet:
    canvas = Canvas(name, "Sensitivity to uncertain inputs", *result.summary().splitlines())
    canvas.section("Uncertain inputs", _WIDTH)
    canvas.header(["Key", "Distribution"], ["Low end", "High end"])
    for each in result.uncertain:
        canvas.numbers([each.key, str(each)], each.ends)
    units = ["Per cent" if flag else "Difference" for flag in result.in_percent]
    # Without a shock every draw returns to its own benchmark, and only the levels say anything.
    spread = result.changes if _varying(result.changes) else result.levels
    charted = _varying(spread)[:_MOST_CHARTS]
    height = bar_height(min(len(result.uncertain), _MOST_BARS)) + 20
    with canvas.charts_above([height] * len(charted), _WIDTH) as charts:
        _statistics(
            canvas,
            result,
            result.changes,
            "Changes from each draw's own benchmark or baseline",
            units,
        )
        _statistics(canvas, result, result.levels, "Levels", ["Level"] * len(units))
        for index in charted:
            unit = "level" if spread is result.levels else units[index].lower()
            charts.append(_tornado(canvas, result, spread, index, unit, height))
    _failures(canvas, result)
    return canvas.sheet


def _varying(spread: Spread) -> list[int]:
    reach = np.nan_to_num(np.abs(spread.swings - spread.central)).max(axis=(0, 1))
    return np.flatnonzero(reach > 1e-8 * np.fmax(np.abs(spread.central), 1)).tolist()


def _statistics(
    canvas: Canvas, result: Sensitivity, spread: Spread, title: str, units: list[str]
) -> None:
    tail = 50 * (1 - spread.interval)
    lower, upper = f"{tail:.4g}% are below", f"{tail:.4g}% are above"
    canvas.section(title, _WIDTH)
    headings = ["With no draw", "Mean", "Standard deviation", lower, "Median", upper]
    canvas.header(["Key", "Meaning", "Measure"], headings)
    for *labels, row in zip(result.keys, result.meanings, units, spread.statistics, strict=True):
        shown_as = level_format(row) if spread is result.levels else change_format(row)
        canvas.numbers(
            labels, row, shown_as.replace("+", "", 1) if shown_as[0] == "+" else shown_as
        )


def _tornado(
    canvas: Canvas, result: Sensitivity, spread: Spread, index: int, unit: str, height: int
) -> Chart:
    title = titled(result.keys[index], result.meanings[index])
    measure = f"Shift from {spread.central[index]:,.5g} ({unit})"
    canvas.section(f"One input at a time: {title}. {measure}", _WIDTH)
    top = canvas.header(["Input", "Distribution"], ["Input low", "Input high"]) + 1
    shifts = spread.swings[..., index] - spread.central[index]
    reach = np.ptp(np.column_stack([np.nan_to_num(shifts), np.zeros(len(shifts))]), axis=1)
    for place in np.argsort(-reach, kind="stable").tolist():
        each = result.uncertain[place]
        canvas.numbers([each.key, str(each)], shifts[place], change_format(shifts))
    count = min(len(shifts), _MOST_BARS)
    series = tuple(
        Series(name, canvas.area(top, column, count), canvas.area(top, 1, count))
        for column, name in ((3, "Input low"), (4, "Input high"))
    )
    return Chart("tornado", title, series, (1, 1), measure, "", CHART_WIDTH, height)


def _failures(canvas: Canvas, result: Sensitivity) -> None:
    if not result.failures:
        return
    canvas.section(f"Draws that failed: {len(result.failures):,}", _WIDTH)
    canvas.header(["Draw", ""], [each.key for each in result.uncertain])
    for draw, reason in list(result.failures.items())[:_MOST_FAILURES]:
        canvas.put(3 + len(result.uncertain), reason, Style.NOTE)
        canvas.numbers([f"Draw {draw + 1}", None], result.inputs[draw])
    if len(result.failures) > _MOST_FAILURES:
        canvas.line(f"and {len(result.failures) - _MOST_FAILURES:,} more")
