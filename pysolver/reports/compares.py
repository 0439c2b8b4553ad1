"""CompaRes: the indicators by scenario, as levels and as changes, with charts."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby, product

import numpy as np

from pysolver.book.edits import Edits
from pysolver.book.results import Chart, ResultCell, Series, Style
from pysolver.book.snapshot import Snapshot
from pysolver.model.model import Model
from pysolver.reports.canvas import (
    CHART_WIDTH,
    MOST_SERIES,
    TO_THE_RIGHT,
    Canvas,
    bar_height,
    change_format,
    fitted_range,
    level_format,
    replacing,
    titled,
)
from pysolver.reports.freshness import flag_when_stale
from pysolver.reports.staleness import COMPARES
from pysolver.studies.comparison import Comparison
from pysolver.studies.outputs import VANISHING, symbol_of

_CHARTED_SCALARS, _CHARTED_SYMBOLS = 4, 4
_MOST_BARS, _MOST_IN_CLUSTER = 130, 6
_LINES_HEIGHT = 360
_PATH_LABELS = ("Key", "Scenario", "Measure")
_FIRST = 4
"""The column of the first scenario, or period."""


def comparison_edits(comparison: Comparison, model: Model, snapshot: Snapshot) -> Edits:
    """The model stands at its benchmark; the snapshot is the workbook as it was read."""
    page = _Page(comparison)
    known = flag_when_stale(page.canvas, page.flag_row, model)
    return replacing(snapshot, page.canvas.sheet, known)


class _Page:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison, self.keys = comparison, comparison.keys
        self.periods, self.results = comparison.periods, list(comparison.scenarios.values())
        self.compared = self.results[1:] if self.periods else self.results
        self.changes = np.array([comparison.changes(each.name) for each in self.compared])
        """By scenario, period and indicator."""
        self.reference = "baseline" if self.periods else "benchmark"
        self.width = max(_FIRST - 1 + len(self.compared), _FIRST - 1 + len(self.periods), 6)
        self.canvas = canvas = Canvas(COMPARES, "CompaRes: the scenarios compared")
        self.flag_row, self._contents_row = canvas.row, canvas.row + 1
        self._contents: list[str] = []
        self._change_rows: dict[int, int] = {}
        self._level_rows: dict[int, int] = {}
        self._deviation_rows: dict[int, int] = {}
        canvas.row += 2
        self._remarks()
        self._side_by_side()
        if self.periods:
            self._with_paths()
        else:
            self._charts([*self._scalar_bars(), *self._symbol_bars()])
            canvas.sheet.freeze = (self._header + 1, 2) if self._header < 10 else (1, 2)
        self._descriptions()
        contents = ResultCell(f"Further down: {'; '.join(self._contents)}.", Style.NOTE)
        canvas.sheet.cells[self._contents_row, 1] = contents

    def _section(self, title: str, listed_as: str = "") -> None:
        if listed_as:
            self._contents.append(f"{listed_as} from row {self.canvas.row + 1}")
        self.canvas.section(title, self.width)

    def _charts(self, charts: list[Chart]) -> None:
        if charts:
            self._contents.append(f"charts from row {self.canvas.row + 1}")
        self.canvas.charts(charts, self.width)

    def _remarks(self) -> None:
        for warning in self.comparison.warnings:
            self.canvas.paragraph(warning, Style.LABEL)
        for result in self.results:
            if result.failure:
                self.canvas.paragraph(f"Failed: {result.name}. {result.failure}", Style.LABEL)
        if any(result.warnings for result in self.results):
            self.canvas.line("Some checks fail: see the notes on the scenarios.", Style.LABEL)

    def _side_by_side(self) -> None:
        """A column for each scenario; in a dynamic book, at the last period."""
        canvas, comparison = self.canvas, self.comparison
        when = f" in period {self.periods[-1]}" if self.periods else ""
        canvas.row += 1
        names = [each.name for each in self.compared]
        self._header = canvas.header(["Key", "Meaning"], [self.reference.title(), *names])
        canvas.put(1, "Status", Style.LABEL)
        for column, result in enumerate(self.results, _FIRST - bool(self.periods)):
            status = "FAILED" if result.failure else "Check fails" if result.warnings else "Solved"
            style = Style.GOOD if status == "Solved" else Style.BAD
            canvas.put(column, status, style, TO_THE_RIGHT)
        canvas.row += 1
        self._section(f"Levels{when}")
        first = [] if self.periods else [comparison.benchmark]
        levels = np.array([*first, *(each.levels[-1] for each in self.results)]).T
        for key, meaning, row in zip(self.keys, comparison.meanings, levels, strict=True):
            canvas.numbers([key, meaning], row)
        for unit, indicators in self._by_unit() if self.compared else ():
            first_part = not self._change_rows
            self._section(f"{unit}{when}", "changes" if first_part else "")
            for index in indicators:
                labels = [self.keys[index], comparison.meanings[index], None]
                changes = self.changes[:, -1, index]
                self._change_rows[index] = canvas.numbers(labels, changes, change_format(changes))
        for group in self._symbols():
            top = self._change_rows[group[0]]
            canvas.sheet.heat_maps.append(canvas.area(top, _FIRST, len(group), len(names)))

    def _by_unit(self) -> Iterator[tuple[str, list[int]]]:
        """Single indicators come before whole symbols, so that a chart can take them as a range."""
        order = sorted(range(len(self.keys)), key=lambda index: "[" in self.keys[index])
        for title, wanted in (
            (f"Change from the {self.reference}, per cent", True),
            (f"Difference from the {self.reference}, where a percentage would mislead", False),
        ):
            if indicators := [i for i in order if self.comparison.in_percent[i] == wanted]:
                yield title + ("," if self.periods else ""), indicators

    def _symbols(self) -> list[list[int]]:
        """The indicators of each symbol that has several, in the workbook's order."""
        groups = groupby(self._change_rows, lambda index: symbol_of(self.keys[index]))
        return sorted(group for _, own in groups if len(group := list(own)) > 1)

    def _moves(self, indicators: list[int]) -> bool:
        return bool(self.compared) and bool((np.abs(self.changes[..., indicators]) > 1e-8).any())

    def _unit(self, index: int) -> str:
        kind = "Per cent" if self.comparison.in_percent[index] else "Difference"
        return f"{kind} from the {self.reference}"

    def _title(self, index: int) -> str:
        return titled(self.keys[index], self.comparison.meanings[index])

    def _scalar_bars(self) -> Iterator[Chart]:
        scalars = [index for index, key in enumerate(self.keys) if "[" not in key]
        shares = [index for index in scalars if self.comparison.in_percent[index]][:20]
        if len(self.compared) <= 3 and len(shares) > 1:
            yield self._bars_by_indicator("Headline results", shares)
        if len(self.compared) > 1 or len(shares) < 2:
            for index in [each for each in scalars if self._moves([each])][:_CHARTED_SCALARS]:
                yield self._bars_by_scenario(self._title(index), [index])

    def _symbol_bars(self) -> Iterator[Chart]:
        count = len(self.compared)
        for group in [each for each in self._symbols() if self._moves(each)][:_CHARTED_SYMBOLS]:
            title = titled(symbol_of(self.keys[group[0]]), self.comparison.meanings[group[0]])
            title += f", {self.periods[-1]}" if self.periods else ""
            if count <= _MOST_IN_CLUSTER and count * len(group) <= _MOST_BARS:
                yield self._bars_by_indicator(title, group)
            elif len(group) <= _MOST_IN_CLUSTER and count * len(group) <= _MOST_BARS:
                yield self._bars_by_scenario(title, group)
            elif len(group) <= _MOST_BARS:
                effects = np.nan_to_num(np.abs(self.changes[:, -1, group])).sum(axis=1)
                largest = int(effects.argmax())
                yield self._bars_by_indicator(
                    f"{title}: {self.compared[largest].name}", group, largest
                )

    def _bars_by_scenario(self, title: str, indicators: list[int]) -> Chart:
        area, count = self.canvas.area, len(self.compared)
        names = area(self._header, _FIRST, 1, count)
        series = [
            Series(self.keys[i], area(self._change_rows[i], _FIRST, 1, count), names)
            for i in indicators
        ]
        return self._bars(title, series, count, indicators[0])

    def _bars_by_indicator(
        self, title: str, indicators: list[int], only: int | None = None
    ) -> Chart:
        area, top, count = self.canvas.area, self._change_rows[indicators[0]], len(indicators)
        series = [
            Series(result.name, area(top, _FIRST + place, count), area(top, 1, count))
            for place, result in enumerate(self.compared)
            if only in (None, place)
        ]
        return self._bars(title, series, count, indicators[0])

    def _bars(self, title: str, series: list[Series], categories: int, index: int) -> Chart:
        size = CHART_WIDTH, bar_height(categories, len(series))
        return Chart("bar", title, tuple(series), (1, 1), self._unit(index), "", *size)

    def _with_paths(self) -> None:
        canvas = self.canvas
        scalars = [index for index, key in enumerate(self.keys) if "[" not in key]
        baseline = self.results[0].levels
        varies = (np.abs(baseline - baseline[0]) > 1e-8 * np.abs(baseline[0])).any(axis=0)
        candidates = scalars or list(range(len(self.keys)))
        lively = [index for index in candidates if varies[index] or self._moves([index])]
        kinds = (False, True) if self.compared else (False,)
        charted = (lively or candidates)[:_CHARTED_SCALARS]
        # Where the baseline is 0 throughout, the levels are the deviations: one chart will do.
        single = [index for index in charted if not (np.abs(baseline[:, index]) > VANISHING).any()]
        lines = list(product([index for index in charted if index not in single], kinds))
        lines += product(single, kinds[-1:])
        self._contents.append(f"charts from row {canvas.row + 1}")
        canvas.charts(self._symbol_bars(), self.width, f"Charts of period {self.periods[-1]}")
        with canvas.charts_above(len(lines), self.width, _LINES_HEIGHT) as charts:
            self._path_tables()
            charts += [self._lines(index, deviations) for index, deviations in lines]
        canvas.sheet.freeze = (1, 2)

    def _lines(self, index: int, deviations: bool) -> Chart:
        area, count = self.canvas.area, len(self.periods)
        top = (self._deviation_rows if deviations else self._level_rows)[index]
        # The baseline comes last, so that a scenario has one colour in both charts.
        results = list(enumerate(self.compared, not deviations))[: MOST_SERIES - 1]
        results += [] if deviations else [(0, self.results[0])]
        periods = area(self._paths_header, _FIRST, 1, count)
        series = tuple(Series(r.name, area(top + i, _FIRST, 1, count), periods) for i, r in results)
        unit = self._unit(index) if deviations else "Level"
        levels = np.array([result.levels[:, index] for _, result in results])
        limits = None if deviations else fitted_range(levels)
        size = CHART_WIDTH, _LINES_HEIGHT
        return Chart("line", self._title(index), series, (1, 1), "", unit, *size, y_range=limits)

    def _path_tables(self) -> None:
        canvas, meanings = self.canvas, self.comparison.meanings
        self._section("Paths: levels", "paths")
        self._paths_header = canvas.header(_PATH_LABELS, self.periods)
        for index, key in enumerate(self.keys):
            canvas.line(f"{key}: {meanings[index]}" if meanings[index] else key, Style.NOTE)
            self._level_rows[index] = canvas.row
            levels = np.array([result.levels[:, index] for result in self.results])
            shown_as = level_format(levels)
            for result, path in zip(self.results, levels, strict=True):
                canvas.numbers([key, result.name, "Level"], path, shown_as)
        if not self.compared:
            return
        self._section("Paths: deviations from the baseline", "deviations")
        canvas.header(_PATH_LABELS, self.periods)
        for index, key in enumerate(self.keys):
            self._deviation_rows[index] = canvas.row
            shown_as = change_format(self.changes[..., index])
            unit = "Per cent" if self.comparison.in_percent[index] else "Difference"
            for result, path in zip(self.compared, self.changes[..., index], strict=True):
                canvas.numbers([key, result.name, unit], path, shown_as)

    def _descriptions(self) -> None:
        self._section("The scenarios", "notes on the scenarios")
        for result in self.results:
            self.canvas.paragraph(f"{result.name}: {result.description or 'no description'}")
            remarks = ([f"Failed. {result.failure}"] if result.failure else []) + result.warnings
            if result.recalibrates:
                remarks.append("It changes Data, so it is compared with its own new benchmark.")
            for remark in remarks:
                self.canvas.paragraph(f"    {remark}", Style.LABEL)
