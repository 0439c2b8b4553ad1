"""The questions of the study buttons, and what comes of the answers."""

import pytest

from pysolver.book.address import parse_area
from tests.support import growth, two_sectors
from tests.support.books import MemoryHost, snapshot
from xladdin.actions import studies
from xladdin.desk.protocol import Cancelled

SUGGESTED = object()


class Desk(MemoryHost):
    def __init__(self, *answers, selected="Model!B4", book=None):
        scenarios = [["Key", "more"], ["LS", "*1.25"], ["KS", 220]]
        super().__init__(book or two_sectors.host(Scenarios=scenarios).book)
        self.answers, self.selected = list(answers), parse_area(selected)

    def ask(self, question, default=""):
        answer = self.answers.pop(0)
        return default if answer is SUGGESTED else answer

    def choose(self, question, options):
        answer = self.answers.pop(0)
        return next(place for place, option in enumerate(options) if option.startswith(answer))

    def require_room(self, sheet):
        pass

    def selection(self):
        return [self.selected]

    def select(self, area):
        self.selected = area

    def values(self, cells):
        return {cell: self.book.value(cell) for cell in cells}

    def progress(self, line):
        pass

    def row(self, label):
        """The numbers of the first row with this label, on the sheet that is shown."""
        values = self.book.sheets[self.selected.sheet].values
        row = min(row for (row, column), value in values.items() if (column, value) == (1, label))
        return [v for (r, _), v in sorted(values.items()) if r == row and isinstance(v, float)]


@pytest.mark.parametrize(
    ("button", "answers", "label", "expected"),
    [
        (studies.run_scenarios, [], "w", [1, 1.6]),
        (studies.elasticities, ["LS, alpha[food]", "w", "Elast"], "w", [1, -1, 0.3 / 0.2475]),
        (studies.elasticities, [SUGGESTED, "", "Deriv"], "w", [1, -1 / 90]),
        (studies.decompose, ["more"], "w", [1, 1.6, 0.6, -0.292574, 0.892574]),
        (studies.sweep, ["LS = 45,90  KS*=1:2:2", "w"], 45, [45, 2, 4]),
        (studies.sensitivity, [SUGGESTED, "more", "4"], "LS", [0.8, 1.2]),
    ],
)
def test_a_study_shows_its_sheet(button, answers, label, expected):
    desk = Desk(*answers)
    assert button(desk).ok and not desk.answers
    assert desk.row(label) == pytest.approx(expected, rel=1e-5)


def test_swap_holds_the_selected_variable_at_a_target():
    desk = Desk(SUGGESTED, "1,25", "LS", selected="Model!B10")
    assert "LS = 72" in studies.swap(desk).message
    assert desk.value("Model!B4") == pytest.approx(72)


def test_a_year_of_a_scenario_is_loaded():
    book = snapshot(growth.sheets(["Key", "thrift"], ["s", 0.3]), growth.NAMES)
    desk = Desk("thrift", "2023", book=book)
    assert studies.load_scenario(desk).ok
    assert desk.value("Model!B7") == pytest.approx(growth.output(3, saving=0.3))


def test_an_empty_answer_cancels():
    desk = Desk("")
    with pytest.raises(Cancelled):
        studies.sweep(desk)
    assert not desk.applied
