import pytest

from pysolver.book.address import Cell, parse_area
from pysolver.book.following import Follower
from pysolver.book.moves import Moves, references
from pysolver.book.results import ResultCell, ResultSheet
from pysolver.errors import BadInput

# B2:C3 go one down and gain a column between them. D5 is gone, and B7 leaves the sheet.
MOVES = Moves(
    {
        "Data": {
            (2, 2): Cell("Data", 3, 2),
            (2, 3): Cell("Data", 3, 4),
            (3, 2): Cell("Data", 4, 2),
            (3, 3): Cell("Data", 4, 4),
            (5, 4): None,
            (7, 2): Cell("Bob's", 1, 1),
            (9, 3): Cell("Data", 9, 7),
        }
    }
)


@pytest.mark.parametrize(
    "old, new",
    [
        ("Data!C2+Data!$C2*Data!C$2-'Data'!$C$2", "Data!D3+Data!$D3*Data!D$3-Data!$D$3"),
        ("SUM(Data!B2:C3)+SUM(Data!B2:Data!C2)", "SUM(Data!B3:D4)+SUM(Data!B3:D3)"),
        ("sum(data!b2:c2)", "sum(Data!B3:D3)"),
        ("SUM(Data!A1:C4)", "SUM(Data!A2:D5)"),
        ("SUM(Data!C:C,Data!$2:$3)", "SUM(Data!D:D,Data!$3:$4)"),
        ("Data!D5+Data!B7", "#REF!+'Bob''s'!A1"),
        ("(Data!$B$2,Data!$C$3)", "(Data!$B$3,Data!$D$4)"),
        ("Data!B2:INDEX(Data!C2:C3,2)", "Data!B3:INDEX(Data!D3:D4,2)"),
        ('"Data!C2 ""Data!C2"""&Data!C2', '"Data!C2 ""Data!C2"""&Data!D3'),
    ],
)
def test_references_follow_their_cells(old, new):
    assert MOVES.formula(old, "Mine") == new


@pytest.mark.parametrize(
    "text",
    [
        "C2+Other!C2+MyData!C2+'My Data'!C2+Data!Z99",
        "[1]Data!C2+'[Book 1.xlsx]Data'!C2",
        "SUM(Start:Data!C2)+SUM('Start:Data'!C2)",
        "Sales[C2]+Sales[[#This Row],[C2]]+Data!C2_rate+LOG10(2)+1E2",
    ],
)
def test_what_is_no_moved_cell_stays(text):
    assert MOVES.formula(text, "Mine") == text


def test_a_formula_that_changes_sheets_names_the_one_it_left():
    assert MOVES.formula("C2+Z9+B7", "Data") == "D3+Z9+'Bob''s'!A1"
    assert MOVES.formula("C2+Z9+B7", "Data", home="Bob's") == "Data!D3+Data!Z9+A1"


def test_only_the_fixed_references_of_a_name_follow():
    assert MOVES.name_formula("Data!$C$2+Data!C2+Data!$C2") == "Data!$D$3+Data!C2+Data!$C2"


def test_nothing_is_left_of_a_dropped_sheet_but_what_moved_off_it():
    assert MOVES.dropping(["DATA"]).formula("Data!Z9+Data!B7") == "#REF!+'Bob''s'!A1"


def test_the_inverse_leads_back_and_knows_the_new_cells():
    back = MOVES.inverse({"Data": [(3, 2), (3, 3), (3, 4)], "Bob's": [(1, 1)]})
    assert back.formula("Data!B3:D3+Data!C3+'Bob''s'!A1") == "Data!B2:C2+#REF!+Data!B7"


def test_references_are_listed():
    found = references('A1+"B2"+Data!$B:$C', "S")
    assert list(found) == [parse_area("S!A1"), parse_area("Data!B:C")]


def test_notes_never_share_a_cell_and_none_is_lost():
    follower = Follower(MOVES, [ResultSheet("Data", {(1, 7): ResultCell(1.0)})], [])
    cells = [Cell("Data", *at) for at in ((4, 4), (3, 3), (5, 4), (20, 1))]
    assert {str(old): str(new) for old, new in follower.places(cells, "note").items()} == {
        "Data!C3": "Data!D4",
        "Data!D4": "Data!H4",
        "Data!D5": "Data!H5",
        "Data!A20": "Data!A20",
    }
    assert len(follower.losses) == 2
    with pytest.raises(BadInput, match="the note on Data!D5 would be lost"):
        Follower(MOVES, [], ["Data"]).places(cells[2:3], "note")
