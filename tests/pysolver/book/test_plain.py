import json
from dataclasses import fields

import pytest

from pysolver.book.address import Area, Cell
from pysolver.book.edits import Edits
from pysolver.book.moves import Moves
from pysolver.book.plain import as_plain, from_plain
from pysolver.book.results import Bounds, Chart, Mark, ResultCell, ResultSheet, Series, Style
from pysolver.book.snapshot import ErrorValue

AREA = Area("S", 1, 2, 3, 4)
CHART = Chart("line", "T", (Series("a", AREA, AREA),), (2, 2), x_range=(0.0, float("inf")))
SHEET = ResultSheet(
    "S",
    {
        (1, 1): ResultCell("=text", Style.INPUT, "@"),
        (1, 2): ResultCell(False),
        (1, 3): ResultCell(0.0),
        (1, 4): ResultCell(ErrorValue.NA, formula="NA()"),
    },
    widths={1: 2.5},
    freeze=(2, 2),
    charts=[CHART],
    rules=[(AREA, "B1>0", Mark.CHANGED)],
    limits=[(AREA, Bounds(0.0, strict=True))],
    choices=[(AREA, ("a", 1.0)), (AREA, "=List")],
    wrapped={(2, 1), (1, 1)},
    links={(1, 1): "Data"},
    hidden=True,
)
EDITS = Edits(
    {Cell("S", 1, 1): None},
    names={"Gone": None},
    sheets=[SHEET],
    moves=Moves({"S": {(1, 1): Cell("T", 2, 2), (1, 2): None}}),
)


@pytest.mark.parametrize("value", [EDITS, *(getattr(SHEET, each.name) for each in fields(SHEET))])
def test_a_value_comes_back_from_json_with_its_types(value):
    again = from_plain(json.loads(json.dumps(as_plain(value), allow_nan=False)))
    assert again == value
    assert isinstance(value, set) or repr(again) == repr(value)


@pytest.mark.parametrize(
    "data", [{"Path": []}, {}, {"Style": "LOUD"}, {"Area": [1]}, {"Bounds": {"x": 1}}, {"dict": 3}]
)
def test_other_data_are_refused(data):
    with pytest.raises(ValueError, match=r"not the data|unpack"):
        from_plain(data)
