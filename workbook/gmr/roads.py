"""The list of new links, and the travel times that `pysolver.network` makes of it."""

from __future__ import annotations

from pysolver.book.address import Cell
from pysolver.book.results import Style
from pysolver.network import reading as names
from pysolver.network.paths import Link, with_links
from pysolver.network.travel import checksum, checksum_formula
from workbook.builder import NOT_NEGATIVE, Model
from workbook.gmr.country import Country

_FREE_ROWS, _WATCHED_ROWS = 12, 1000
_HEADINGS = ("From", "To", "Hours")
_COPY = 6
"""The first column of the action's copy of the list."""


def declare_roads(m: Model, country: Country) -> str:
    """Gives the cell that is TRUE while the new times follow the list of links."""
    ends = (end for link in country.links for end in link[:2])
    places = list(dict.fromkeys([*country.regions, *ends]))
    links = [Link(places.index(a), places.index(b), hours) for a, b, hours, _ in country.links]
    m.section("Travel times with the new links, which a run uses when ROAD is 1")
    m.data(
        "kappa_new[i,j]",
        "Written by Update travel times; a change here does not recalibrate",
        with_links(country.hours, links),
        unit="hours",
        origin="shortest paths",
        bounds=NOT_NEGATIVE,
        sheet="NewTimes",
        number_format="0.00",
    )
    m.name(names.TIMES, "kappa")
    m.name(names.NEW_TIMES, "kappa_new")
    # CompaRes watches Data to tell when it is out of date, and sees the tables through these.
    m.section("Travel times from each region, summed")
    m.balancing_item("HOURS[i] = SUM(j, kappa[i,j])", "Its row of Times", unit="hours")
    m.balancing_item("HOURS_new[i] = SUM(j, kappa_new[i,j])", "Its row of NewTimes", unit="hours")
    return _links_sheet(m, country)


def _links_sheet(m: Model, country: Country) -> str:
    sheet = m.sheet("Links", "Links: new roads", "The links that the scenario Motorway opens")
    page = sheet.page
    page.widths |= {1: 25, 2: 25, 3: 9, 4: 52, 5: 3, 6: 22, 7: 22, 8: 15}
    sheet.text(
        "Type a link in a free row: its two ends, and the hours that it takes either way. An end "
        "is a region, or a junction with a name of your own. Then click Update travel times, or "
        "run  cgesheet travel-times FILE.xlsx,  and run the scenarios."
    )
    state = page.row
    page.row += 2
    page.put(page.row, 1, "Your links", Style.LABEL)
    page.put(page.row, _COPY, "As they were at the last update", Style.NOTE)
    page.row += 1
    top = page.band([*_HEADINGS, "Remark"], Style.HEADING)
    page.put(top, 3, "Hours", Style.COLUMN_HEADING)
    for link in [*country.links, *[(None,) * 4] * _FREE_ROWS]:
        page.band(link, Style.INPUT)
    for row, line in enumerate([_HEADINGS, *country.links], top):
        for column, entry in enumerate(line[:3], _COPY):
            page.put(row, column, entry, Style.NOTE)
    page.limits.append((page.area(top + 1, 3, page.row - 1), NOT_NEGATIVE))
    page.indented |= {(row, 4) for row in range(top, page.row)}
    page.to_the_right.add((top, _COPY + 2))
    m.name(names.LINKS, page.area(top, 1, top, 3))
    m.name(names.LINKS_USED, page.area(top, _COPY))

    sum_now, sum_used = page.area(state, _COPY + 2), page.area(state + 1, _COPY + 2)
    page.put(state, _COPY, "Checksum of Times and the list, now", Style.NOTE)
    hours = page.area(top, 3, top + _WATCHED_ROWS)
    page.compute(state, _COPY + 2, checksum_formula(hours), "General", Style.NOTE)
    page.put(state + 1, _COPY, "and at the last update", Style.NOTE)
    page.put(state + 1, _COPY + 2, checksum(country.hours, len(country.links)), Style.NOTE)
    m.name(names.CHECKSUM, sum_used)

    typed, used = (
        page.area(top, left, top + _WATCHED_ROWS, left + 2).local("$") for left in (1, _COPY)
    )
    fresh = page.area(state, 3)
    page.put(state, 1, "The times on NewTimes are up to date", Style.LABEL)
    same_sum = f"ABS({sum_now.local()}-{sum_used.local()})<=1E-12*{sum_used.local()}"
    page.compute(state, 3, f"AND(SUMPRODUCT(--({typed}<>{used}))=0,{same_sum})", "General")
    page.mark_truth(fresh)
    m.check(
        "NewTimes follows Links and Times; if not, click Update travel times or run travel-times",
        Cell(page.name, state, 3),
    )
    return fresh.absolute()
