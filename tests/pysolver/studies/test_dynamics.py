"""Periods, on a growth model written from scratch, against its closed form."""

import numpy as np
import pytest

import pysolver
from harness import libreoffice
from pysolver.formats.xlsx.host import FileHost
from tests.support import growth
from tests.support.books import MemoryHost, rows, snapshot, write_book
from tests.support.growth import ALPHA, CAPITAL, GROWTH, SAVING, YEARS, output

BASELINE = [output(year) for year in range(len(YEARS))]


def host(*scenario_rows, dynamics=()):
    return MemoryHost(snapshot(growth.sheets(*scenario_rows, dynamics=dynamics), growth.NAMES))


def with_dynamics(*table):
    return MemoryHost(snapshot(growth.sheets() | {"Dynamics": rows(*table)}, growth.NAMES))


def outputs(savings):
    """The recursion itself, for a saving rate in each year."""
    capital, path = CAPITAL, []
    for year, saving in enumerate(savings):
        path.append(GROWTH**year * capital**ALPHA)
        capital = saving * path[-1]
    return path


def test_the_baseline_and_each_scenario_follow_the_closed_form():
    book = host(["Key", "thrift", "rich"], ["s", 0.3], ["K", None, "*2"])
    result = pysolver.run(book)
    assert result.periods == YEARS
    years = range(len(YEARS))
    assert {name: result.path(name, "Y") for name in result.scenarios} == {
        "Baseline": pytest.approx(BASELINE, rel=1e-12),
        "thrift": pytest.approx([output(t, saving=0.3) for t in years], rel=1e-12),
        "rich": pytest.approx([output(t, capital=2 * CAPITAL) for t in years], rel=1e-12),
    }
    deviations = [100 * (2 ** (ALPHA ** (t + 1)) - 1) for t in years]
    assert result.change_table().loc["Y", "rich"].tolist() == pytest.approx(deviations, abs=1e-9)
    periods = result.to_json()["scenarios"]["Baseline"]["periods"]
    assert periods["2022"]["values"]["Y"] == pytest.approx(output(2))


def test_compares_charts_the_paths_and_their_deviations():
    book = host(["Key", "thrift"], ["s", 0.3])
    pysolver.run(book)
    (sheet,) = book.applied[0].sheets
    levels, deviations = (
        {s.name: [sheet.cells[c.position].value for c in s.values.cells()] for s in chart.series}
        for chart in sheet.charts
        if chart.kind == "line" and chart.title == "Y"
    )
    thrift = np.array(outputs([0.3] * 8))
    assert levels == {"Baseline": pytest.approx(BASELINE), "thrift": pytest.approx(thrift)}
    assert deviations == {"thrift": pytest.approx(100 * (thrift / BASELINE - 1))}


def test_a_scenario_starts_in_its_year_and_phases_in():
    result = pysolver.run(
        host(
            ["Key", "late", "gradual", "factor"],
            ["Start year", 2023, "2022", 2022],
            ["Phase-in years", None, 4, 4],
            ["s", 0.4, 0.4, "*2"],
        )
    )
    gradual = outputs([0.2, 0.2, 0.25, 0.3, 0.35, 0.4, 0.4, 0.4])
    assert result.path("late", "Y") == pytest.approx(outputs([0.2] * 3 + [0.4] * 5))
    assert result.path("gradual", "Y") == pytest.approx(gradual)
    assert result.path("factor", "Y") == pytest.approx(gradual)


def test_a_factor_on_a_path_holds_in_every_year_and_one_on_a_stock_once():
    table = ["Key", "progress", "quake"], ["Start period", 2022, 2022], ["A", "*1.1"]
    result = pysolver.run(host(*table, ["K", None, "*0.5"]), show=["A", "K"])
    assert result.path("progress", "A") == pytest.approx(
        [GROWTH**t * (1.1 if t >= 2 else 1) for t in range(8)]
    )
    assert result.path("quake", "K")[2:4] == pytest.approx(
        [SAVING * output(1) / 2, SAVING * output(2) * 0.5**ALPHA]
    )


def test_a_scenarios_formulas_read_the_baseline_of_the_same_year():
    book = host(
        ["Key", "aid"], ["aid", "=0.1*Model!B6"], dynamics=[["From baseline"], ["Y_BASE", "Y"]]
    )
    result = pysolver.run(book, show=["aid", "gap"])
    assert result.path("aid", "aid") == pytest.approx([0.1 * y for y in BASELINE])
    assert result.path("Baseline", "gap") == [0] * 8
    gaps = np.array(result.path("aid", "Y")) - BASELINE
    assert result.path("aid", "gap") == pytest.approx(gaps) and gaps[1:].min() > 0.05


def test_a_held_variable_follows_the_baseline():
    result = pysolver.run(host(["Key", "a"], ["A", "*0.8"], ["Swap", "INV=s"]))
    assert result.path("a", "s") == pytest.approx([SAVING / 0.8] * 8)


def test_a_failing_year_is_named_and_the_earlier_ones_are_kept():
    book = host(["Key", "ruin", "fine"], ["Start period", 2022], ["aid", -1], ["s", None, 0.3])
    result = pysolver.run(book)
    assert result.scenarios["ruin"].failure.startswith("Period 2023: ")
    assert result.path("ruin", "Y") == pytest.approx(BASELINE[:3] + [np.nan] * 5, nan_ok=True)
    assert result.value("fine", "Y") == pytest.approx(output(7, saving=0.3))
    shown = book.book.sheets["CompaRes"].values.values()
    assert any(str(text).startswith("Failed: ruin. Period 2023") for text in shown)
    with pytest.raises(pysolver.NoSolution, match="ruin has no solution in period 2023"):
        pysolver.solve(book, scenario="ruin", period="2025")


def test_a_loaded_year_has_zero_residuals_in_libreoffice(tmp_path):
    sheets = growth.sheets(["Key", "thrift"], ["s", 0.3])
    path = write_book(tmp_path / "growth.xlsx", sheets, growth.NAMES)
    pysolver.solve(path, scenario="thrift", period="2024", output=tmp_path / "2024.xlsx")
    loaded, resaved = libreoffice.recalculate([tmp_path / "2024.xlsx", path], tmp_path / "again")
    values = FileHost(loaded).snapshot().sheets["Model"].values
    assert values[7, 2] == pytest.approx(output(4, saving=0.3))
    assert [values[10, 2], values[11, 2]] == pytest.approx([0, 0], abs=1e-13)
    assert pysolver.run(resaved).path("Baseline", "Y") == pytest.approx(BASELINE)


def test_with_parbase_a_loaded_year_does_not_move_the_next_run():
    sheets = growth.sheets(["Key", "thrift"], ["s", "*1.5"])
    sheets["ParBase"] = rows(["s", SAVING], ["A", 1], ["K", CAPITAL])
    book = MemoryHost(snapshot(sheets, growth.NAMES))
    assert pysolver.solve(book, scenario="thrift", period="last").notes == []
    assert book.value("Model!B7") == pytest.approx(output(7, saving=0.3))
    assert pysolver.run(book).path("Baseline", "Y") == pytest.approx(BASELINE)


@pytest.mark.parametrize(
    "table",
    [
        [
            ["Year", 2020, 2021, 2022],
            ["A", 1, "*1.02", "*1.0404"],
            ["Next year"],
            ["k", "=Model!B8"],
        ],
        [["Next period"], ["K", "K_NEXT"], [], ["PERIODS:", *"abc"], ["A", None, "1,02", 1.0404]],
        [
            ["Growth"],
            ["g", 0.02],
            ["Path", "Note", 0, 1, 2],
            ["A", "technology", 1, "=C4*(1+B2)", "=D4*(1+B2)"],
            ["next-period", "Meaning", "Takes"],
            ["What is saved becomes capital"],
            ["K", "Capital", "=Model!B2*Model!B7"],
        ],
    ],
)
def test_ways_to_type_the_same_dynamics(table):
    assert pysolver.run(with_dynamics(*table)).path("Baseline", "Y") == pytest.approx(BASELINE[:3])


def test_a_blank_in_a_path_keeps_the_last_value():
    result = pysolver.run(with_dynamics(["Path", 1, 2, 3, 4], ["A", None, 2, None, 3]), show="A")
    assert result.path("Baseline", "A") == [1, 2, 2, 3]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([["Next period"], ["K", "INV"]], "lists no periods"),
        ([["Path", 1, 1]], "both name the period"),
        (
            [["Path", 1, 2], ["alfa", 1, 2]],
            "Dynamics!A2: No cell has the key alfa. Did you mean alpha",
        ),
        ([["Path", 1, 2], ["Next period"], ["KK", "=Model!B8"]], "Dynamics!A3: No cell has the"),
        ([["Path", 1, 2], ["A", 1, "soon"]], "Dynamics!C2: A .* takes a number"),
        ([["Path", 1, 2], ["A", 1, 2, 3]], "names no period"),
        ([["Path", 1, 2], ["Stocks"], ["K", "=Model!B8"]], "Dynamics!B3 depends on the unknowns"),
        ([["Path", 1, 2], ["Next period"], ["K"]], "Dynamics!B3 is empty"),
        ([["Path", 1, 2], ["Next period"], ["Y", "INV"]], "is an unknown"),
    ],
)
def test_a_faulty_dynamics_sheet_is_refused_at_its_cell(table, message):
    with pytest.raises(pysolver.BadInput, match=message):
        pysolver.run(with_dynamics(*table))


def test_an_unknown_period_is_refused():
    with pytest.raises(pysolver.BadInput, match="There are: 2020, 2021"):
        pysolver.solve(host(), period="1999")


def test_other_studies_run_through_the_periods():
    book = host(["Key", "both"], ["s", "*1.5"], ["K", "*2"])
    swept = pysolver.sweep(book, over="s=0.1,0.4", period="2023")
    assert swept.values("Y") == pytest.approx([output(3, saving=s) for s in (0.1, 0.4)])
    split = pysolver.decompose(book, scenario="both", period="2021", of="Y")
    # Y(2021) is proportional to s^alpha K^(alpha^2).
    shares = (np.arange(2000) + 0.5) / 2000
    level = output(1) * (1 + shares / 2) ** ALPHA * (1 + shares) ** ALPHA**2
    parts = [(level * ALPHA / (2 + shares)).mean(), (level * ALPHA**2 / (1 + shares)).mean()]
    assert split.parts[0] == pytest.approx(parts, rel=1e-5)
    drawn = pysolver.sensitivity(book, vary="s=0.1:0.3", period="last", draws=4, workers=1)
    table = drawn.draw_table()
    assert table["Y"].tolist() == pytest.approx([output(7, saving=s) for s in table["s"]])


@pytest.mark.parametrize(("over", "full"), [("s=0.3,0.6", (0.3, 0.6)), ("s*=0.5,2", (0.2, 0.8))])
def test_varying_a_scenarios_own_input_keeps_its_start_and_phase_in(over, full):
    book = host(["Key", "a"], ["Start period", 2022], ["Phase-in periods", 2], ["s", 0.4])
    result = pysolver.sweep(book, scenario="a", over=over, period="2024")
    expected = [outputs([0.2, 0.2, (0.2 + s) / 2, s, s])[-1] for s in full]
    assert result.values("Y") == pytest.approx(expected)


def test_the_baseline_of_a_study_has_its_parameters_but_not_its_shocks():
    book = host(["Key", "a"], ["s", 0.4], dynamics=[["From baseline"], ["Y_BASE", "Y"]])
    for shock in ({"scenario": "a"}, {"changes": "s=0.4"}):
        result = pysolver.sweep(book, over="K=0.1,0.2", period="2023", of="gap", **shock)
        gaps = [output(3, 0.4, capital) - output(3, 0.2, capital) for capital in (0.1, 0.2)]
        assert result.values("gap") == pytest.approx(gaps)
    result = pysolver.sweep(book, scenario="a", over="s=0.2,0.3", period="2023", of="gap")
    assert result.values("gap") == pytest.approx([0, output(3, 0.3) - output(3)])
