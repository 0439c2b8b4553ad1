"""The panel's jobs in Calc and the stand-in for Excel, on a model with answers in closed form.

Each result sheet must also be, cell for cell, the one that the command line writes into a file.
"""

import pytest

import pysolver
import workbook
from pysolver.book.address import Area
from tests.support import growth
from tests.support.books import rows, write_book
from tests.support.growth import ALPHA, SAVING, YEARS, output
from tests.support.seats import mac_too
from xladdin.resident.workplace import Stopped

SCENARIOS = (["Key", "Thrift", "Aid"], ["s", 0.3, None], ["aid", None, 0.01])
Y = output(0)


@pytest.fixture
def dynamic(tmp_path):
    return write_book(tmp_path / "dynamic.xlsx", growth.sheets(*SCENARIOS), growth.NAMES)


@pytest.fixture
def static(tmp_path):
    scenarios = rows(["Key", "Boom"], ["A", 2], ["aid", 0.5])
    sheets = {"Model": growth.sheets()["Model"] | {"B7": Y, "B8": SAVING * Y}}
    return write_book(tmp_path / "static.xlsx", sheets | {"Scenarios": scenarios}, growth.NAMES)


def shows(seat, sheet, key, *numbers):
    """Some row of this key has all these numbers."""
    found = [row for row in seat.contents_shown(sheet) if key in row[:2]]
    return any(all(pytest.approx(n, rel=1e-6) in row for n in numbers) for row in found)


def test_scenarios_follow_the_closed_form_over_the_years(sit, dynamic):
    seat = sit(dynamic)
    before = seat.contents()
    assert "3 scenarios over 8 periods" in seat.verb("run").summary()
    assert shows(seat, "CompaRes", "Thrift", *(output(t, saving=0.3) for t in range(len(YEARS))))
    assert seat.contents()["Model"] == before["Model"]
    pysolver.run(dynamic)
    seat.assert_shows(dynamic, "CompaRes")

    assert seat.values("CompaRes!A3")[0].startswith("Up to date")
    seat.document.cell("Scenarios!B2").Value = 0.25
    assert seat.values("CompaRes!A3")[0].startswith("OUT OF DATE")


def test_cgeminis_scenarios_give_the_same_compares(sit, tmp_path):
    model = workbook.models()[0].path
    pysolver.run(model, output=tmp_path / "run.xlsx")
    seat = sit(model)
    before = seat.contents()
    assert seat.verb("run").converged
    seat.assert_shows(tmp_path / "run.xlsx", "CompaRes")
    assert seat.charts("CompaRes") and seat.contents()["VarSimu"] == before["VarSimu"]


def test_a_failing_scenario_is_marked_and_the_others_are_written(sit, dynamic):
    seat = sit(dynamic)
    seat.document.cell("Scenarios!C3").Value = -1  # next year's capital is negative
    result = seat.verb("run")
    assert not result.converged and "Aid" in result.summary() and YEARS[1] in result.summary()
    assert shows(seat, "CompaRes", "Thrift", output(7, saving=0.3))


@mac_too
def test_one_year_of_a_scenario_is_loaded_and_the_ribbon_undoes_it(sit, dynamic):
    seat = sit(dynamic)
    before = seat.contents()
    assert seat.verb("solve", scenario="Thrift", period="2025", dry_run=True).converged
    assert seat.contents() == before
    assert not seat.verb("solve", scenario="Thrift", period="2025").warnings
    assert seat.values("Model!B7") == pytest.approx([output(5, saving=0.3)])
    assert seat.values("Model!B10:B11") == pytest.approx([0, 0], abs=1e-14)
    assert "before the panel" in seat.press("undo_solve")
    assert seat.contents() == before


def test_a_swap_finds_the_input_that_meets_a_target(sit, static):
    seat = sit(static)
    seat.verb("solve", swaps="INV=s", changes="INV=0.1")
    assert seat.values("Model!B2") == pytest.approx([0.1 / Y])
    assert seat.values("Model!B10:B11") == pytest.approx([0, 0], abs=1e-14)


@pytest.mark.parametrize(
    "verb, options, sheet, row",
    [
        ("elasticities", {"to": ["K", "s"]}, "Elasticities", ["Y", ALPHA, 0]),
        ("elasticities", {"to": "K", "step": 0.5, "sheet": "E"}, "E", ["Y", 2 * (1.5**ALPHA - 1)]),
        ("decompose", {"scenario": "Boom"}, "Decomposition", ["INV", SAVING * Y, 0.5]),
        ("sensitivity", {"vary": "A*=0.5:1.5", "draws": 16, "workers": 1}, "Sensitivity", ["Y", Y]),
        ("sweep", {"over": "K=1:3:9", "of": "Y"}, "Sweep", [2.0, 2**ALPHA]),
    ],
)
def test_a_study_writes_and_shows_its_sheet(sit, static, verb, options, sheet, row):
    seat = sit(static)
    seat.verb(verb, **options)
    assert shows(seat, sheet, *row)
    getattr(pysolver, verb)(static, **options)
    seat.assert_shows(static, sheet)


def test_a_sweep_of_two_inputs_replaces_a_sweep_of_one(sit, static):
    seat, grid = sit(static), {"over": ["K=1:3:3", "A=1,2"], "of": ["Y", "INV"]}
    seat.verb("sweep", over="K=1:3:9", of="Y")
    seat.verb("sweep", **grid)
    pysolver.sweep(static, **grid)
    seat.assert_shows(static, "Sweep")


def test_a_users_own_sheet_of_the_same_name_is_not_replaced(sit):
    seat = sit({"Model": growth.sheets()["Model"], "Sweep": {"A1": "my notes"}}, growth.NAMES)
    with pytest.raises(pysolver.BadInput, match="Sweep"):
        seat.verb("sweep", over="K=1:3:3", of="Y")
    assert seat.contents()["Sweep"] == (("my notes",),)


def test_a_study_is_refused_before_its_work_if_its_sheet_cannot_be_written(sit, static):
    seat, lines = sit(static), []
    seat.document.uno.protect("")
    with pytest.raises(pysolver.BadInput, match="structure is protected"):
        seat.verb("sweep", over="K=1:3:3", progress=lines.append)
    assert not lines and seat.verb("sweep", over="K=1:3:3", dry_run=True).converged


@pytest.mark.parametrize(
    "place, typed", [("Model!B4", "7"), ("Model!B10", "=B7-1"), ("Model!F20", "new")]
)
@pytest.mark.parametrize("verb, options", [("solve", {}), ("sweep", {"over": "s=0.1,0.2"})])
def test_nothing_is_written_after_an_edit_during_the_work(sit, static, place, typed, verb, options):
    seat = sit(static)
    seat.document.cell("Model!B3").Value = 2

    def work(bench):
        bench.model()
        seat.document.cell(place).Formula = typed
        work.edited = seat.contents()
        getattr(bench.session, verb)(**options)

    with pytest.raises(pysolver.BadInput, match=f"{place} was edited"):
        seat.job(work)
    assert seat.contents() == work.edited


def test_a_stopped_study_writes_nothing(sit, static):
    seat = sit(static)
    before = seat.contents()

    def work(bench):
        bench.model()
        seat.workplace.close()
        bench.session.sweep(over="K=1:3:9", progress=bench.progress)

    with pytest.raises(Stopped):
        seat.job(work)
    assert seat.contents() == before


def test_a_new_workbook_opens_unsaved_and_the_panel_stays_with_its_own(sit, office, static):
    seat = sit(static)

    def work(bench):
        assert bench.open_new(workbook.models()[0].path)
        assert bench.select(Area("Model", 4, 2, 4, 2))
        return bench.selection()

    assert seat.job(work) == [Area("Model", 4, 2, 4, 2)]
    (new,) = [each for each in office.documents() if each.uno.Sheets.hasByName("Acta")]
    assert not new.uno.hasLocation() and new.cell("Acta!J1").Value < 1e-15


def test_advice_names_the_panels_forms_in_place_of_options(sit, static):
    with pytest.raises(pysolver.BadInput, match="Swap") as refusal:
        sit(static).verb("elasticities", to="INV")
    assert "--" not in str(refusal.value)
