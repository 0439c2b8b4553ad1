"""A change reaches all of a symbol's values and nothing else, or it is refused."""

# ruff: noqa: E501  (one layout a line)

import random

import pytest

import pysolver
from pysolver.book.address import a1
from pysolver.errors import BadInput
from tests.support.books import MemoryHost, rows, snapshot

_ = None


def book(cells, value, sheets=None, names=None):
    """The unknown x is to equal `value`, a formula on the sheet S."""
    cells = rows(*cells) if isinstance(cells, list) else cells
    model = {"S": cells | {"Z99": f"={value}"}, "X": {"A1": "x", "B1": 1, "D5": "=B1-S!Z99"}}
    contract = {"Variables": "X!$B$1", "Residuals": "X!$D$5"}
    return MemoryHost(snapshot((sheets or {}) | model, contract | (names or {})))


def written(host):
    (edits,) = host.applied
    return {str(cell) for cell in (*edits.values, *edits.formulas)} - {"X!B1"}


def on_s(addresses):
    return {f"S!{address}" for address in addresses}


SURE = {
    "labels with spaces": ([["Sector", "t", "s"], ["Farms", 1, 0], ["Heavy industry", 2, 0], ["C10-12", 3, 0]], "SUM(B2:B4)", "B2 B3 B4"),
    "numeric codes": ([["Sector", "t"], [1, 5], [2, 6], [10, 8]], "SUM(B2:B4)", "B2 B3 B4"),
    "numbered rows": ([["No.", "Sector", "t"], [1, "a", 5], [2, "b c", 6]], "SUM(C2:C3)", "C2 C3"),
    "names beside codes": ([["Sector", "Name", "t"], ["a", "Farm goods", 5], ["b", "Ore", 6]], "C2+C3", "C2 C3"),
    "hole in a column": ([["Sector", "t", "s"], ["a", 1, 1], ["b", _, 1], ["c", 3, 1]], "B2+B4", "B2 B4"),
    "spacer row": ([["Sector", "t"], ["a", 1], [], ["c", 3]], "SUM(B2:B4)", "B2 B4"),
    "a list below a table": ([["Sector", "t"], ["a", 1], ["b", 3], [], ["sigma", 2]], "SUM(B2:B3)^B5", "B2 B3"),
    "total row": ([["Sector", "t"], ["a", 1], ["b", 3], ["Together", "=SUM(B2:B3)"]], "B4", "B2 B3"),
    "periods with a note": ([["Year", "t"], [2020, 1], [2021, 2, "a dry year"], [2022, 3]], "SUM(B2:B4)", "B2 B3 B4"),
    "dash": ([[_, "a", "b", "c"], ["t", 1, "-", 100]], "SUM(B2:D2)", "B2 D2"),
    "spacer column": ([[_, "a", _, "c"], ["t", 1, _, 100]], "SUM(B2:D2)", "B2 D2"),
    "numeric heading": ([[_, "a", 2, "c"], ["t", 1, 10, 100]], "SUM(B2:D2)", "B2 C2 D2"),
    "an element called industry": ([[_, "farms", "industry", "shops"], ["t", 1, 2, 3]], "B2+C2+D2", "B2 C2 D2"),
    "rest of the world and mining": ([[_, "ROW", "MIN", "Old", "agr"], ["t", 1, 2, 3, 4]], "SUM(B2:E2)", "B2 C2 D2 E2"),
    "total": ([[_, "a", "b", "All sectors"], ["t", 1, 2, "=SUM(B2:C2)"]], "D2", "B2 C2"),
    "average": ([[_, "a", "b", "Átlag"], ["t", 1, 2, "=AVERAGE(B2:C2)"]], "D2", "B2 C2"),
    "typed total": ([[_, "a", "b", "Total"], ["t", 1, 2, 3]], "B2+C2", "B2 C2"),
    "year column": ([["Parameter", "Year", "Rate"], ["t", 2020, 0.1]], "C2", "C2"),
    "page column": ([["Parameter", "Rate", "Oldal"], ["t", 0.1, 23]], "B2", "B2"),
    "base beside current": ([[_, "Base", "Current"], ["t", 0.1, "=B2"]], "C2", "C2"),
    "the same in other words": ([[_, "Bázis", "Új"], ["t", 0.1, "=B2"]], "C2", "C2"),
    "old value beside": ([["t", 0.1, 0.15]], "B1", "B1"),
    "unread index": ([["t", 1, 10], ["t", 2, 20]], "SUM(C1:C2)", "C1 C2"),
    "no headings": ([["t", 1, 2, 3]], "SUM(B1:D1)", "B1 C1 D1"),
    "repeated symbol": ([["t", "agr", 1], ["t", "Heavy industry", 2]], "C1+C2", "C1 C2"),
    "symbol on the first row": ([["t", "agr", 1], [_, "Heavy industry", 2]], "C1+C2", "C1 C2"),
    "corner": ([["t", "agr", "C10-12"], ["agr", 1, 2], ["C10-12", 3, 4]], "SUM(B2:C3)", "B2 C2 B3 C3"),
    "two lists": ([["t", 1, _, "y", 2]], "B1+E1", "B1"),
    "an old copy": ([["t", 5], [], ["In use"], ["t", 1]], "B4", "B4"),
}  # fmt: skip
UNSURE = {
    "index read with the values": ([["t", 1, 10], ["t", 2, 20]], "SUMPRODUCT(B1:B2,C1:C2)", "S!B1 or S!C1"),
    "index of a look-up": ([["t", 1, 10], ["t", 2, 20]], "VLOOKUP(2,B1:C2,2)", "S!B1 or S!C1"),
    "base and current": ([["Parameter", "Base", "Current"], ["t", 0.1, "=B2"]], "C2/B2", r"t\[Base\].*t\[Current\]"),
    "the same in rows": ([["t", "Baseline", 0.1], ["t", "Scenario 1", 0.2]], "C2-C1", r"t\[Baseline\]"),
    "the same in other words": ([[_, "Bázis", "Új"], ["t", 0.1, "=B2"]], "C2/B2", r"t\[Bázis\]"),
    "old and new": ([[_, "Old", "New"], ["t", 0.1, 0.2]], "C2/B2", r"t\[Old\]"),
    "heading": ([[_, "t", "save"], ["Base", 0.1, 0.3]], "B2", r"Base\[t\].*S!B2"),
    "past a gap": ([[_, "a", _, "c"], ["t", 1, _, 100]], "B2+D2", "S!D2 may belong"),
    "past a word": ([[_, "a", "b", "c"], ["t", 1, "exempt", 100]], "B2+D2", "S!D2 may belong"),
    "unlabelled rows": ([["t", 1], [_, 2], [_, 3]], "B1*B2^B3", "S!B2:B3 may belong"),
    "a row that the corner lacks": ([["t", "a", "b"], ["a", 1, 2], ["c", 3, 4]], "B2+C2+B3+C3", "S!B3:C3"),
    "word in a column": ([["Sector", "t"], ["a", 1], ["b", "none"], ["c", 3]], "B2+B4", "S!B4"),
    "typed total that is read": ([[_, "a", "b", "Total"], ["t", 1, 2, 3]], "B2/D2", "S!D2 is a typed total"),
    "remainder": ([[_, "a", "b", "c"], ["t", 0.1, 0.2, "=1-B2-C2"]], "D2", "S!D2 is worked out"),
    "scalar and vector": ([["t", 5], [], [_, "a", "b"], ["t", 1, 2]], "B1+B4+C4", "Both S!B1 and S!B4"),
}  # fmt: skip


@pytest.mark.parametrize("change", ["t=7", "t*=2"])
@pytest.mark.parametrize("layout", SURE)
def test_a_change_reaches_the_values_alone(layout, change):
    table, value, addresses = SURE[layout]
    host = book(table, value)
    solution = pysolver.solve(host, changes=change)
    assert written(host) == on_s(addresses.split())
    assert {str(each.cell) for each in solution.changed} == written(host)
    assert bool(solution.warnings) == ((layout, change) == ("dash", "t=7"))


@pytest.mark.parametrize("layout", UNSURE)
def test_a_doubt_is_refused_with_the_candidates(layout):
    table, value, message = UNSURE[layout]
    host = book(table, value)
    with pytest.raises(BadInput, match=message):
        pysolver.solve(host, changes="t=7")
    assert not host.applied


def test_a_number_stored_as_text_is_not_passed_over_in_silence():
    host = book([[_, "a", "b", "c"], ["t", 1, "10", 100]], "B2+C2+D2")
    with pytest.raises(BadInput, match="S!C2"):
        pysolver.solve(host, changes="t*=2")


def test_the_cell_that_the_equations_read_comes_before_a_note():
    notes = {"Notes": rows(["tax", 0.27])}
    host = book([["Rate in use", 0.1]], "tax", notes, {"tax": "S!$B$1"})
    assert pysolver.solve(host, changes="tax=0.2").values["x"] == pytest.approx(0.2)
    host = book([["tax", 0.1]], "B1", notes | {"Data": rows(["tax", 0.3])})
    assert pysolver.solve(host, changes="tax=0.2").values["x"] == pytest.approx(0.2)


def test_a_name_and_a_label_that_are_both_read_are_refused():
    host = book([["tax", 0.1], [], ["Other rate", 3]], "B1+tax", names={"tax": "S!$B$3"})
    with pytest.raises(BadInput, match="Both S!B3 and S!B1"):
        pysolver.solve(host, changes="tax=0.2")


def test_a_change_that_reaches_no_equation_is_a_warning_in_every_verb():
    def host():
        return book([["t", 1], ["u", 2]], "B1", {"Scenarios": rows(["Key", "up"], ["u", 3])})

    results = [
        pysolver.solve(host(), changes="u=3"),
        pysolver.solve(host(), scenario="up"),
        pysolver.run(host()),
        pysolver.elasticities(host(), of="x", to="u"),
        pysolver.decompose(host(), of="x", changes=["t=2", "u=3"]),
        pysolver.sweep(host(), of="x", over="u=1,2"),
        pysolver.sensitivity(host(), of="x", vary="u=1:2", draws=2, workers=1),
    ]
    for result in results:
        assert "change to u reaches no equation: none reads S!B2" in result.summary()
        assert "reaches no equation" in str(result.to_json())


def test_every_verb_says_which_cells_it_changed():
    def host():
        return book([["t", 1], ["u", 2]], "B1*B2", {"Scenarios": rows(["Key", "up"], ["t", 3])})

    shared = {"of": "x", "changes": "t=3"}
    results = [
        pysolver.solve(host(), changes="t*=3"),
        pysolver.solve(host(), scenario="up"),
        pysolver.run(host()),
        pysolver.elasticities(host(), to="u", **shared),
        pysolver.decompose(host(), **shared),
        sweep := pysolver.sweep(host(), over="u*=1,2,4", **shared),
        draws := pysolver.sensitivity(host(), vary="u=5:6", draws=8, workers=1, **shared),
    ]
    for result in results:
        assert "hanged t (S!B1) from 1 to 3." in result.summary()
        found = result.to_json()
        changed = found.get("scenarios", {}).get("up", found)["changed"]
        assert changed == [{"key": "t", "address": "S!B1", "from": 1, "to": 3}]
    assert sweep.to_json()["varied"] == [{"key": "u", "address": "S!B2", "from": 2, "to": 8}]
    (varied,) = draws.varied
    assert (varied.before, varied.after) == (draws.inputs.min(), draws.inputs.max())


def test_a_change_from_true_to_false_is_saved():
    host = book([["on", True]], "IF(B1,2,3)")
    assert pysolver.solve(host, changes="on=FALSE").values["x"] == 3
    assert host.value("S!B1") is False


def test_a_swap_reports_what_it_held_and_what_it_freed():
    solution = pysolver.solve(book([["t", 2]], "3*B1"), swaps="x=t", changes="x=12")
    found = {each.key: (each.before, each.after) for each in solution.changed}
    assert found == {"x": (1, 12), "t": (2, pytest.approx(4))}


LABELS = [
    "agr",
    "Heavy industry",
    "C10-12",
    "01",
    "Élelmiszer",
    "gép ipar",
    "3D",
    "Oil & gas",
    "s_7",
]
NOTES = ["see the annex", "KSH", "ok", "?"]


class Layout:
    """A table of the symbols u, t and v over some elements, drawn across or down."""

    def __init__(self, seed):
        draw = self.draw = random.Random(seed)
        self.is_down, self.is_plain = draw.random() < 0.5, draw.random() < 0.3
        self.top, self.left = draw.randint(1, 4), draw.randint(1, 3)
        self.cells, self.values, self.others = {}, [], []
        self.put(0, 0, draw.choice(["Sector", "Region"]) if self.is_down else _)
        place = 1
        if not self.is_down and self.odd():
            self.line(place, draw.choice(["Year", "No.", "Index"]), lambda line: 2000 + line)
            place += 1
        first = place
        for label in draw.sample(LABELS, draw.randint(2, 5)):
            place += place > first and self.odd(0.2)
            is_hole = place > first and self.odd(0.15)
            hole = draw.choice(["-", "n.a.", _, "none"])
            self.line(
                place,
                label,
                lambda line, h=is_hole, hole=hole: hole if h and line == 2 else draw.randint(1, 99),
            )
            self.values += [] if is_hole else [self.address(place, 2)]
            self.others += [self.address(place, 1)]
            place += 1
        self.span = f"{self.address(first, 2)}:{self.address(place - 1, 2)}"
        if self.odd():
            ends = first, place - 1
            self.line(
                place,
                draw.choice(["Total", "All sectors", "Összesen"]),
                lambda line: "=SUM({}:{})".format(*(self.address(end, line) for end in ends)),
            )
            place += 1
        if self.odd():
            self.put(place + draw.randint(0, 2), 2, draw.choice([*NOTES, 0.15]))
        for line, symbol in enumerate("utv", 1):
            self.put(0, line, symbol)

    def odd(self, chance=0.4):
        return not self.is_plain and self.draw.random() < chance

    def address(self, place, line):
        down, across = (place, line) if self.is_down else (line, place)
        return a1(self.top + down, self.left + across)

    def put(self, place, line, content):
        if content is not None:
            self.cells[self.address(place, line)] = content

    def line(self, place, label, content):
        self.put(place, 0, label)
        for line in (1, 2, 3):
            self.put(place, line, content(line))

    def formula(self):
        terms = [f"{k}*{address}" for k, address in enumerate(self.values, 2)]
        uneven = [
            f"{address}^{k}" if k % 2 else f"1/{address}" for k, address in enumerate(self.values)
        ]
        own = self.draw.choice([f"SUM({self.span})", "+".join(terms), "+".join(uneven)])
        return "+".join([own, *self.others])


def test_generated_layouts():
    refused = 0
    for seed in range(600):
        layout = Layout(seed)
        host = book(layout.cells, layout.formula())
        try:
            pysolver.solve(host, changes=layout.draw.choice(["t=0.5", "t*=2"]))
        except BadInput as refusal:
            assert not layout.is_plain and "S!" in str(refusal), (seed, layout.cells)
            refused += 1
        else:
            assert written(host) == on_s(layout.values), (seed, layout.cells)
    assert refused < 150
