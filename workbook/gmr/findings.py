"""Our results for Hungary beside the findings that the thesis prints in its section 6.1.2."""

from __future__ import annotations

from dataclasses import dataclass

from pysolver.book.address import Area, a1
from pysolver.book.results import Chart, Series, Style
from workbook.builder import Formula, Model
from workbook.builder.layout.free_sheet import ExtraSheet
from workbook.builder.layout.page import Page
from workbook.gmr.country import Country
from workbook.gmr.lookup import CHANGE, Lookup, fixed
from workbook.gmr.policies import CENTRE_EXTRAS, POLE_EXTRAS, centre_scenario

_INTRODUCTION = (
    "The thesis prints no regional data, and does not describe the two models that turn support "
    "into productivity and national growth. Ours are other data and simple assumed links, so "
    "compare signs and sizes, not digits. It does not say whether its GDP is a volume or a value, "
    "so both are given. Our figures follow every new run of the scenarios."
)
_MEASURES = (("volume", "GRP", "GDP"), ("value", "GRPV", "GDPV"))
_EXTRAS = sorted((0, *CENTRE_EXTRAS))
_SCENARIOS = ("P0", *(f"P{extra}" for extra in POLE_EXTRAS), "Motorway")
_SCENARIOS += tuple(map(centre_scenario, CENTRE_EXTRAS))
_COUNTRY, _BARANYA = "Whole country", "Baranya"
_FINDINGS, _WORK = 10, 11
"""Rows kept for the findings, and the first column of the working cells."""


@dataclass(frozen=True)
class _Figures:
    """Where one measure's tables stand. Both have a column for each pole, then the country."""

    places: tuple[str, ...]
    changes: Area
    gains: Area

    def change(self, scenario: str, place: str) -> str:
        return a1(self.changes.top + _SCENARIOS.index(scenario), self._column(place))

    def gain(self, extra: int, place: str) -> str:
        return a1(self.gains.top + _EXTRAS.index(extra), self._column(place))

    def cancelling(self, place: str) -> str:
        return a1(self.gains.bottom + 1, self._column(place))

    def _column(self, place: str) -> int:
        return 2 + self.places.index(place)


def findings_sheet(m: Model, country: Country, year: int, links_fresh: str) -> None:
    sheet = m.sheet(
        "Findings", "Findings: the thesis and this workbook", "Our results beside the thesis'"
    )
    page = sheet.page
    page.widths |= {1: 62} | dict.fromkeys(range(2, 8), 14) | {8: 14, 9: 3}
    page.printed_columns = 8
    sheet.text(_INTRODUCTION)
    state = page.row
    top = state + 2
    lookup = Lookup(page, state, _WORK, str(year))
    page.row = top + _FINDINGS + 2
    charts = page.row
    page.row += 19
    places = (*country.poles, _COUNTRY)
    figures = [_tables(page, lookup, places, year, *measure) for measure in _MEASURES]
    for (word, _, _), each, column in zip(_MEASURES, figures, (1, 3), strict=True):
        page.charts.append(_chart(each, word, (charts, column)))
    areas = [each.changes for each in figures]
    counted = ",".join(area.local() for area in areas)
    lookup.state(state, links_fresh, f"COUNT({counted})={sum(a.height * a.width for a in areas)}")
    bottom, page.row = page.row, top
    _findings(sheet, country, year, figures)
    page.row = bottom


def _tables(
    page: Page,
    lookup: Lookup,
    places: tuple[str, ...],
    year: int,
    word: str,
    regional: str,
    national: str,
) -> _Figures:
    def heading(title: str, first: str) -> int:
        page.band([title], Style.SECTION, 1 + len(places))
        row = page.band([first], Style.HEADING)
        page.headings(row, 2, places, Style.COLUMN_HEADING)
        return row

    header = heading(f"GDP in {word} in {year}, per cent above the baseline", "Scenario")
    keys = [f'"{regional}[{place}]"' for place in places[:-1]] + [f'"{national}"']
    page.put(header, _WORK, "Rows of the indicators", Style.NOTE)
    rows = [lookup.indicator(header, c, key) for c, key in enumerate(keys, _WORK + 1)]
    for scenario in _SCENARIOS:
        row = page.band([scenario], Style.PLAIN)
        offset = lookup.scenario(row, _WORK, fixed(row, 1))
        for column, indicator in enumerate(rows, 2):
            page.compute(row, column, lookup.change(indicator, offset), CHANGE)
    changes = page.area(header + 1, 2, page.row - 1, 1 + len(places))

    page.row += 1
    header = heading(f"The same for P20, in points above P0 ({word})", "BPPE")
    gains = page.area(header + 1, 2, header + len(_EXTRAS), changes.right)
    figures = _Figures(places, changes, gains)
    for extra in _EXTRAS:
        row = page.band([extra], Style.PLAIN)
        page.indented.add((row, 1))
        for column, place in enumerate(places, 2):
            ours, even = (figures.change(s, place) for s in (centre_scenario(extra), "P0"))
            page.compute(row, column, f'IFERROR({ours}-{even},"")', CHANGE)
    most = _EXTRAS[-1]
    row = page.band([f"BPPE at which the line through 0 and {most} reaches 0"], Style.LABEL)
    for column, place in enumerate(places[:-1], 2):
        start, end = figures.gain(0, place), figures.gain(most, place)
        crossing = f'IF({start}-{end}>0,{most}*{start}/({start}-{end}),"never")'
        page.compute(row, column, f'IFERROR({crossing},"")', "#,##0", Style.LABEL)
        page.to_the_right.add((row, column))
    page.row += 1
    return figures


def _chart(figures: _Figures, word: str, anchor: tuple[int, int]) -> Chart:
    gains = figures.gains
    series = tuple(
        Series(place, gains._replace(left=column, right=column), gains._replace(left=1, right=1))
        for column, place in enumerate(figures.places, 2)
    )
    title = f"P20 over P0, GDP in {word} (as figure 6-2)"
    return Chart(
        "curve", title, series, anchor, "BPPE: more support for the centre, %", "Points", 530
    )


def _findings(sheet: ExtraSheet, country: Country, year: int, figures: list[_Figures]) -> None:
    page = sheet.page
    header = page.band(["Finding"], Style.HEADING, 7)
    page.headings(header, 2, ["Thesis", "Ours, volume", "Ours, value"], Style.COLUMN_HEADING)
    page.put(header, 5, "Remark", Style.HEADING)
    page.indented.add((header, 5))

    def line(finding: str, thesis: float | str, ours: list[str], remark: str = "") -> int:
        row = page.band([None, thesis], Style.PLAIN)
        page.paragraph(page.area(row, 1), finding)
        page.paragraph(page.area(row, 5, row, 7), remark, Style.NOTE)
        for column, formula in enumerate(ours, 3):
            page.compute(row, column, formula, "#,##0.00")
        page.to_the_right |= {(row, column) for column in (2, 3, 4)}
        page.indented.add((row, 5))
        return row

    share = "BASE(SUM(i, pole[i] * N[i]) / SUM(i, (1 - pole[i]) * N[i]))"
    for finding, thesis, extra in (
        ("Support that the others lose per 1% added to the poles, %", 0.34, 1),
        ("Support that they lose in P50, %", 16.82, 50),
    ):
        row = line(finding, thesis, [], "Follows from the populations alone")
        for column in (3, 4):
            sheet.formulas[row, column] = Formula(f"{extra} * {share}", {}, "0.00")
    line(
        f"Baranya's GDP in {year} above the baseline in P0, %",
        2.51,
        [each.change("P0", _BARANYA) for each in figures],
        "No test: k on Data was fitted to it, in volume",
    )
    line("What P20 adds to that, points", 0.73, [each.gain(0, _BARANYA) for each in figures])
    line(
        "The same as a share of the effect of P0, %",
        round(100 * 0.73 / 2.51, 2),
        [f'IFERROR(100*{e.gain(0, _BARANYA)}/{e.change("P0", _BARANYA)},"")' for e in figures],
        "Hardly depends on k",
    )
    line(
        "More support for the centre that cancels what P20 adds, %",
        42.57,
        [each.cancelling(_BARANYA) for each in figures],
        "Ours extrapolates if above 90",
    )
    for word, thesis, pick in (("lowest", 42, "MIN"), ("highest", 43, "MAX")):
        spans = [
            f"{each.cancelling(country.poles[0])}:{each.cancelling(country.poles[-1])}"
            for each in figures
        ]
        needed = 1 if pick == "MIN" else len(country.poles)
        line(
            f"The same for the five poles, {word}, %",
            thesis,
            [
                f"IF(COUNT({span})>={needed},{pick}({span}),"
                f'IF(COUNTIF({span},"never")>0,"never",""))'
                for span in spans
            ],
        )
    least = _EXTRAS[0]
    line(
        f"What {-least}% less for the centre does to national GDP in P20, points",
        "a slight loss",
        [f'IFERROR({e.gain(least, _COUNTRY)}-{e.gain(0, _COUNTRY)},"")' for e in figures],
    )
    line(
        f"Baranya's GDP in {year} above the baseline with the motorway, %",
        "sign left open",
        [each.change("Motorway", _BARANYA) for each in figures],
        "The thesis plans this study but does not run it",
    )
