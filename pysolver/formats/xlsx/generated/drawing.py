"""Place a generated sheet's charts on it."""

from __future__ import annotations

import posixpath

from pysolver.book.following import OUR_CHART
from pysolver.book.results import Chart, ResultSheet
from pysolver.book.snapshot import Snapshot
from pysolver.formats.xlsx import markup
from pysolver.formats.xlsx.generated.charts import chart_xml
from pysolver.formats.xlsx.generated.series import Source
from pysolver.formats.xlsx.namespaces import OFFICE_TYPE, Namespaces
from pysolver.formats.xlsx.package import Package

_UNITS_PER_PIXEL = 9525


def write_drawing(
    package: Package, spaces: Namespaces, sheet_part: str, result: ResultSheet, book: Snapshot
) -> str | None:
    """Gives the sheet's relationship to its drawing, if it has anything to draw."""
    charts = [chart for chart in result.charts if chart.series]
    if not charts:
        return None
    folder = posixpath.dirname(package.links("", "officeDocument")[0].part)
    users = [link for link in package.links(sheet_part, "drawing") if link.part in package]
    pattern = posixpath.join(folder, "drawings/drawing{}.xml")
    drawing = users[0].part if users else package.new_part(pattern, f"{OFFICE_TYPE}drawing+xml")
    shapes = markup.descendants(package.tree(drawing), "cNvPr") if users else ()
    last = max((int(n) for each in shapes if (n := each.get("id", "")).isdecimal()), default=1)
    frames = []
    for number, chart in enumerate(charts, last):
        part = package.new_part(
            posixpath.join(folder, "charts/chart{}.xml"), f"{OFFICE_TYPE}drawingml.chart+xml"
        )
        package.put(part, [chart_xml(chart, Source(book, result), spaces)])
        link = package.link(drawing, f"{spaces.relationships}/chart", part)
        frames.append(_frame(chart, number, link, spaces))
    text = (
        f'<xdr:wsDr xmlns:xdr="{spaces.drawing}/spreadsheetDrawing" '
        f'xmlns:a="{spaces.drawing}/main">{"".join(frames)}</xdr:wsDr>'
    )
    if users:
        for frame in markup.parse(text):
            frame.set("xmlns:a", f"{spaces.drawing}/main")
            package.edit(drawing).append(frame)
        return users[0].identifier
    package.put(drawing, [text])
    return package.link(sheet_part, f"{spaces.relationships}/drawing", drawing)


def _frame(chart: Chart, number: int, link: str, spaces: Namespaces) -> str:
    row, column = chart.anchor
    size = f'cx="{chart.width * _UNITS_PER_PIXEL:.0f}" cy="{chart.height * _UNITS_PER_PIXEL:.0f}"'
    description = markup.quote(markup.to_coded(chart.title))
    return (
        f"<xdr:oneCellAnchor><xdr:from><xdr:col>{column - 1}</xdr:col><xdr:colOff>0</xdr:colOff>"
        f"<xdr:row>{row - 1}</xdr:row><xdr:rowOff>0</xdr:rowOff></xdr:from><xdr:ext {size}/>"
        '<xdr:graphicFrame macro=""><xdr:nvGraphicFramePr>'
        f'<xdr:cNvPr id="{number + 1}" name="{OUR_CHART} {number}" descr={description}/>'
        "<xdr:cNvGraphicFramePr/></xdr:nvGraphicFramePr>"
        '<xdr:xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xdr:xfrm>'
        f'<a:graphic><a:graphicData uri="{spaces.drawing}/chart">'
        f'<c:chart xmlns:c="{spaces.drawing}/chart" xmlns:r="{spaces.relationships}" '
        f'r:id="{link}"/></a:graphicData></a:graphic></xdr:graphicFrame>'
        "<xdr:clientData/></xdr:oneCellAnchor>"
    )
