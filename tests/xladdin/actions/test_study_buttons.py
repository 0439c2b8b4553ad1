"""The Studies buttons, live, on a growth model whose answers have a closed form.

Each result sheet must also be, cell for cell, the one that the command line writes into a file.
"""

import pytest

import pysolver
from pysolver.book.address import a1
from tests.support import growth
from tests.support.books import rows, write_book
from tests.support.growth import ALPHA, CAPITAL, SAVING, YEARS, output
from tests.support.seats import mac_too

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


def test_run_scenarios_follows_the_closed_form_over_the_years(sit, dynamic):
    seat = sit(dynamic)
    before = seat.contents()
    assert "3 scenarios over 8 periods" in seat.press("run_scenarios") and seat.ok
    assert shows(seat, "CompaRes", "Thrift", *(output(t, saving=0.3) for t in range(len(YEARS))))
    assert seat.contents()["Model"] == before["Model"]
    pysolver.run(dynamic)
    seat.assert_shows(dynamic, "CompaRes")

    assert seat.values("CompaRes!A3")[0].startswith("Up to date")
    seat.document.cell("Scenarios!B2").Value = 0.25
    assert seat.values("CompaRes!A3")[0].startswith("OUT OF DATE")


def test_a_failing_scenario_is_marked_and_the_others_are_written(sit, dynamic):
    seat = sit(dynamic)
    seat.document.cell("Scenarios!C3").Value = -1  # next year's capital is negative
    message = seat.press("run_scenarios")
    assert not seat.ok and "Aid" in message and YEARS[1] in message
    assert shows(seat, "CompaRes", "Thrift", output(7, saving=0.3))


@mac_too
def test_one_year_of_a_scenario_is_loaded_and_can_be_undone(sit, dynamic):
    seat = sit(dynamic)
    before = seat.contents()
    assert seat.press("load_scenario", "Thrift", None) == "Cancelled."
    assert "Loaded Thrift, period 2025" in seat.press("load_scenario", "Thrift", "2025") and seat.ok
    assert seat.values("Model!B7") == pytest.approx([output(5, saving=0.3)])
    assert seat.values("Model!B10:B11") == pytest.approx([0, 0], abs=1e-14)
    seat.press("undo_solve")
    assert seat.contents() == before


def test_one_of_many_periods_is_typed(sit):
    sheets = growth.sheets(*SCENARIOS)
    years = {a1(1, column): column for column in range(3, 43)}
    sheets["Dynamics"] = (
        rows(["Path", "Meaning"], ["Next period"], ["K", None, "=Model!B8"]) | years
    )
    seat = sit(sheets, growth.NAMES)
    assert "period 40" in seat.press("load_scenario", "Thrift", "40")
    assert seat.person.questions[-1] == "Which period, from 3 to 42?"
    assert seat.values("Model!B4") == pytest.approx([0.3 ** (1 / (1 - ALPHA))])  # the steady state


@pytest.mark.parametrize("typed, target", [("0,1", 0.1), ("*1.5", 1.5 * SAVING * Y), ("", None)])
def test_swap_finds_the_input_that_meets_a_target(sit, static, typed, target):
    seat = sit(static)
    if target is None:  # the variable stays, so the saving rate must make up for the aid
        seat.document.cell("Model!B5").Value = 0.05 * Y
    message = seat.press("swap", "INV", typed, "s")
    rate = target / Y if target else SAVING - 0.05
    assert seat.ok and message.startswith(f"s = {rate:.8g}")
    assert seat.values("Model!B2") == pytest.approx([rate])
    assert seat.values("Model!B10:B11") == pytest.approx([0, 0], abs=1e-14)


def test_a_swap_that_cannot_work_says_why_and_changes_nothing(sit, static):
    seat = sit(static)
    before = seat.contents()
    assert "swap that holds Y" in seat.press("swap", "Y", "2", "s") and not seat.ok
    assert "neither a number" in seat.press("swap", "Y", "much", "A")
    assert seat.contents() == before


@pytest.mark.parametrize(
    "answers, options, to_capital",
    [
        (["Elasticities"], {}, ALPHA),
        (["Derivatives"], {"derivatives": True}, ALPHA * Y / CAPITAL),
        (["Finite", "0,5"], {"step": 0.5}, (1.5**ALPHA - 1) / 0.5),
    ],
)
def test_elasticities(sit, static, answers, options, to_capital):
    seat = sit(static)
    seat.press("elasticities", "K; s", "", *answers)
    assert seat.ok and shows(seat, "Elasticities", "Y", to_capital, 0)
    pysolver.elasticities(static, to=["K", "s"], **options)
    seat.assert_shows(static, "Elasticities")


def test_decompose_splits_a_scenario_among_its_changes(sit, static):
    seat = sit(static)
    seat.press("decompose", "Boom")
    assert seat.ok and shows(seat, "Decomposition", "INV", SAVING * Y + 0.5, SAVING * Y, 0.5)
    pysolver.decompose(static, scenario="Boom")
    seat.assert_shows(static, "Decomposition")


def test_sensitivity(sit, static):
    seat = sit(static)
    seat.press("sensitivity", "A*=0.5:1.5 s=0.1:0.3", "The inputs", "16")
    assert seat.ok and shows(seat, "Sensitivity", "Y", Y)
    pysolver.sensitivity(static, vary=["A*=0.5:1.5", "s=0.1:0.3"], draws=16, workers=1)
    seat.assert_shows(static, "Sensitivity")


def test_sweep_of_two_inputs_replaces_a_sweep_of_one(sit, static):
    seat = sit(static)
    seat.press("sweep", "K=1:3:9", "Y")
    assert seat.ok and shows(seat, "Sweep", 2.0, 2**ALPHA)
    seat.press("sweep", "K=1:3:3 A=1,2", "Y INV")
    pysolver.sweep(static, over=["K=1:3:3", "A=1,2"], of=["Y", "INV"])
    seat.assert_shows(static, "Sweep")


def test_sweep_to_the_last_year(sit, dynamic):
    seat = sit(dynamic)
    seat.press("sweep", "s=0.1:0.3:3", "Y", "Run the baseline")
    assert seat.ok and shows(seat, "Sweep", 0.1, output(7, saving=0.1))


def test_a_users_own_sheet_of_the_same_name_is_not_replaced(sit):
    seat = sit({"Model": growth.sheets()["Model"], "Sweep": {"A1": "my notes"}}, growth.NAMES)
    message = seat.press("sweep", "K=1:3:3", "Y")
    assert "Sweep" in message and not seat.ok
    assert seat.contents()["Sweep"] == (("my notes",),)


def test_advice_names_buttons_in_place_of_options(sit, static):
    seat = sit(static)
    assert "with the Swap button" in seat.press("elasticities", "INV", "", "Elasticities")
    message = seat.press("decompose", "The inputs")
    assert "no change" in message and "--" not in message
