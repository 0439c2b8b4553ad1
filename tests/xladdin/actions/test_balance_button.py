import pytest

from pysolver.book.address import parse_area
from pysolver.errors import BadInput, NoSolution
from tests.support.books import MemoryHost, rows, snapshot
from xladdin.actions.balance import balance_selection

TABLE = rows([None, "a", "b", "Target"], ["a", 1, 2, 6], ["b", 3, 4, 4], ["Target", 5, 5], top=3)


class Desk(MemoryHost):
    def __init__(self, selection, answers=("Choose by the signs in the data",), **cells):
        super().__init__(snapshot({"Data": TABLE | {"G4": 99} | cells}))
        self.areas = [parse_area(area, "Data") for area in selection.split()]
        self.answers = list(answers)

    def selection(self):
        return self.areas

    def select(self, area):
        self.areas = [area]

    def progress(self, line):
        pass

    def choose(self, question, options):
        return options.index(self.answers.pop(0))


@pytest.mark.parametrize("selection", ["A3:D6", "A:D", "B4"])
def test_the_selected_table_is_balanced_onto_a_new_sheet(selection):
    desk = Desk(selection)
    outcome = balance_selection(desk)
    assert desk.value("Balanced!B5") == pytest.approx(2.7577, abs=5e-5)
    assert (desk.value("Balanced!C2"), desk.value("Data!B4")) == ("Balanced", 1)
    assert desk.areas[0].sheet == "Balanced"
    assert "Worst gap" in outcome.message


def test_a_method_can_be_chosen():
    desk = Desk("A3:D6", ["INSD"])
    balance_selection(desk)
    assert desk.value("Balanced!B5") == pytest.approx(2.36)


def test_cells_added_to_the_selection_are_held():
    desk = Desk("A3:D6 B5")
    balance_selection(desk)
    assert (desk.value("Balanced!B5"), desk.value("Balanced!B6")) == (pytest.approx(2), 3)


def test_a_square_table_without_targets_is_a_sam():
    desk = Desk("A3:C5")
    balance_selection(desk)
    assert [desk.value("Balanced!C5"), desk.value("Balanced!B6")] == pytest.approx([6**0.5] * 2)


def test_an_ambiguous_number_is_asked_about():
    desk = Desk("A3:D6", ["Comma", "RAS"], B4="1,000")
    balance_selection(desk)
    assert desk.value("Balanced!B5") == pytest.approx(2.7577, abs=5e-5)


@pytest.mark.parametrize(
    ("selection", "cells", "error", "message"),
    [
        ("K20", {}, BadInput, "holds no table"),
        ("B4:C5", {}, BadInput, "only numbers"),
        ("A3:B5", {}, BadInput, "has no targets"),
        ("A3:D6 G4", {}, BadInput, "not among the table's cells"),
        ("A3:D6", {"C5": "=1/0"}, BadInput, "Data!C5 holds '#DIV/0!'"),
        ("A3:D6", {"C4": 0}, NoSolution, "row a must add up to 6"),
    ],
)
def test_a_failure_changes_nothing(selection, cells, error, message):
    desk = Desk(selection, **cells)
    with pytest.raises(error, match=message):
        balance_selection(desk)
    assert desk.applied == []
