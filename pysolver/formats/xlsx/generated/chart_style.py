"""The colours, lines and lettering of our charts, as DrawingML."""

from __future__ import annotations

from pysolver.formats.xlsx.markup import text_content

SERIES_COLOURS = (
    "2F5597",
    "E0912F",
    "3E9C8F",
    "B5473C",
    "8064A2",
    "7F7F7F",
    "8FB4DE",
    "5B7F3A",
    "D98CA6",
    "7A5230",
)
TITLE, TEXT, AXIS, FRAME, GRID, PAPER = "1F3864", "404040", "8C8C8C", "D0D0D0", "E6E6E6", "FFFFFF"
NO_LINE = "<a:ln><a:noFill/></a:ln>"

_UNITS_PER_POINT = 12_700


def settings(**values: object) -> str:
    """Chart elements that hold nothing but a value, in the order given."""
    return "".join(f'<c:{name} val="{value}"/>' for name, value in values.items())


def fill(colour: str, opacity: float = 1.0) -> str:
    alpha = f'<a:alpha val="{opacity * 100_000:.0f}"/>' if opacity < 1 else ""
    return f'<a:solidFill><a:srgbClr val="{colour}">{alpha}</a:srgbClr></a:solidFill>'


def line(colour: str, points: float = 0.75, dash: str = "solid") -> str:
    width = round(points * _UNITS_PER_POINT)
    return f'<a:ln w="{width}">{fill(colour)}<a:prstDash val="{dash}"/><a:round/></a:ln>'


def shape(*properties: str) -> str:
    return f"<c:spPr>{''.join(properties)}</c:spPr>"


def lettering(points: int = 9) -> str:
    """The look of text that the chart supplies itself."""
    default = _font("defRPr", points, TEXT, bold=False)
    return f"<c:txPr><a:bodyPr/><a:p><a:pPr>{default}</a:pPr></a:p></c:txPr>"


def rich_text(
    text: str, points: int = 9, colour: str = TEXT, bold: bool = False, upright: bool = False
) -> str:
    body = '<a:bodyPr rot="-5400000" vert="horz"/>' if upright else "<a:bodyPr/>"
    return (
        f"<c:tx><c:rich>{body}<a:p><a:pPr>{_font('defRPr', points, colour, bold)}</a:pPr>"
        f"<a:r>{_font('rPr', points, colour, bold)}<a:t>{text_content(text)}</a:t></a:r>"
        "</a:p></c:rich></c:tx>"
    )


def _font(tag: str, points: int, colour: str, bold: bool) -> str:
    return f'<a:{tag} sz="{points * 100}" b="{bold:d}">{fill(colour)}</a:{tag}>'
