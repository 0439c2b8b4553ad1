"""Sensitivity: known distributions, failed draws, and the same figures however they are shared."""

import socket

import numpy as np
import pytest
from scipy import stats

import pysolver
from pysolver.studies.inputs.uncertainty import parse_uncertain
from pysolver.studies.sampling import workers
from tests.support import growth
from tests.support.books import MemoryHost, snapshot
from tests.support.two_sectors import host

STUDY = {"changes": "PWM*=1.02", "vary": ["REL=0.3:1.5", "MEL*=0.5:2", "TG*=normal(1,0.02)"]}
STUDY |= {"draws": 16, "seed": 7, "of": ["GDP", "X"], "dry_run": True}


def test_the_statistics_are_those_of_the_known_distribution():
    # The wage is KS / 110.
    result = pysolver.sensitivity(host(), vary="KS*=0.5:1.5", of="w", interval=0.9, workers=1)
    expected = {"central": 1, "mean": 1, "deviation": 12**-0.5}
    expected |= {"lower": 0.55, "median": 1, "upper": 1.45}
    assert result.table().loc["w"].to_dict() == pytest.approx(expected, abs=0.005)
    report = result.to_json()["results"]["w"]
    assert report["change"]["tornado"] == {"KS": pytest.approx([-50, 50])}
    assert report["change"]["central"] == 0


@pytest.mark.parametrize(
    ("text", "distribution"),
    [
        ("A=1:3", stats.uniform(1, 2)),
        ("A = 0,5 : 1,5", stats.uniform(0.5, 1)),
        ("A=triangular(1,2,5)", stats.triang(0.25, 1, 4)),
        ("A=Normal(2; 0,5)", stats.norm(2, 0.5)),
        ("A*=lognormal(2,0.5)", stats.lognorm(0.5, scale=2)),
        ("A=1:3:normal", stats.norm(2, 1 / stats.norm.ppf(0.975))),
        ("A=1:4:log-normal", stats.lognorm(np.log(2) / stats.norm.ppf(0.975), scale=2)),
    ],
)
def test_distributions_are_scipys(text, distribution):
    shares = np.linspace(0.01, 0.99, 15)
    assert parse_uncertain(text).quantiles(shares) == pytest.approx(distribution.ppf(shares))


def test_each_draw_recalibrates_and_solves_as_the_solve_command_would(cgemini):
    result = pysolver.sensitivity(cgemini, **STUDY, workers=1)
    for rel, mel, tg, *levels, _ in result.draw_table().to_numpy()[[0, 9, 15]]:
        changes = [f"REL={rel}", f"MEL*={mel}", "PWM*=1.02", f"TG*={tg}"]
        solved = pysolver.solve(cgemini, changes=changes, show=STUDY["of"], dry_run=True).values
        assert levels == pytest.approx([solved[key] for key in result.keys], rel=1e-9)


def test_changes_are_from_each_draws_own_benchmark(cgemini):
    options = {"vary": "L0*=0.98:1.02", "of": ["LTOT"], "draws": 4, "workers": 1, "dry_run": True}
    result = pysolver.sensitivity(cgemini, changes=["TL*=1.01", "L0[RAWMAT]*=1.1"], **options)
    assert np.ptp(result.levels.draws) > 40
    assert result.changes.draws == pytest.approx(1)


def test_one_worker_several_and_dask_agree_to_the_last_bit(cgemini):
    from distributed import LocalCluster

    one, several = (pysolver.sensitivity(cgemini, **STUDY, workers=n).to_json() for n in (1, 3))
    with LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        shared = pysolver.sensitivity(cgemini, **STUDY, cluster=cluster.scheduler_address)
    assert one == several == shared.to_json()
    assert one["solved"] == 16 and one["results"]["GDP"]["level"]["deviation"] > 1


def test_a_scheduler_that_does_not_answer_is_reported(monkeypatch):
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf, pytest.raises(pysolver.BadInput, match="No Dask scheduler"):
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        pysolver.sensitivity(host(), vary="KS=1:2", cluster=address)


def test_failed_draws_are_counted_and_listed():
    book, lines = MemoryHost(snapshot(growth.sheets(), growth.NAMES)), []
    result = pysolver.sensitivity(book, vary="K=-1:3", draws=8, workers=1, progress=lines.append)
    table = result.draw_table()
    assert (table["failure"] != "").tolist() == (table["K"] < 0).tolist()
    outputs = table["K"][table["K"] > 0] ** growth.ALPHA
    assert result.table().loc["Y", "mean"] == pytest.approx(outputs.mean())
    assert [result.to_json()[count] for count in ("draws", "solved", "failed")] == [8, 6, 2]
    assert "2 draws failed" in result.summary() and "low end of K" in result.summary()
    assert "Draws that failed: 2" in book.book.sheets["Sensitivity"].values.values()
    assert lines[-1] == "11 of 11 solves, 3 failed"


def test_the_uncertainty_sheet_gives_the_same_draws_as_the_options():
    sheet = [
        ["My ranges"],
        ["Key", "Meaning", "Max", "Min", "Distribution"],
        ["KS", "Capital", "*1,2", "*0.8"],
        ["alpha", None, 0.6, "0.2", " Triangular"],
        ["LS", None, None, None, "normal(90, 5)"],
    ]
    book = host(Uncertainty=sheet)
    book.book.sheets = dict(reversed(book.book.sheets.items()))
    options = {"draws": 4, "workers": 1, "each": True}
    vary = ["KS*=0.8:1.2", "alpha=triangular(0.2,0.4,0.6)", "LS=normal(90,5)"]
    typed = pysolver.sensitivity(book, **options).draw_table()
    assert typed.equals(pysolver.sensitivity(host(), vary=vary, **options).draw_table())
    assert (typed["alpha[food]"] != typed["alpha[cloth]"]).all()
    assert not typed.equals(pysolver.sensitivity(book, seed=1, **options).draw_table())


@pytest.mark.parametrize(
    ("options", "sheet", "message"),
    [
        ({}, [], "Say which inputs are uncertain"),
        ({}, [["Key", "Low", "High"], ["KSS", 1, 2]], "Uncertainty!A2: No cell has the key KSS"),
        ({}, [["Key", "Low", "High"], ["KS", 1, "*2"]], "two numbers, or two factors"),
        ({}, [["Key", "Low", "High"], ["KS", 1, "big"]], "Uncertainty!C2: Type a number"),
        ({"vary": "KS=2:1"}, [], "below the high end"),
        ({"vary": "KS=gamma(1,2)"}, [], "no distribution"),
        ({"vary": "KS=normal(1,-2)"}, [], "must be above 0"),
        ({"vary": "KS"}, [], "not a range"),
        ({"vary": "w=1:2"}, [], "is an unknown"),
        ({"vary": ["alpha=0:1", "alpha[food]=0:1"]}, [], "both draw"),
        ({"vary": "KS=1:2", "draws": 1}, [], "number of draws"),
    ],
)
def test_bad_ranges_are_refused(options, sheet, message):
    with pytest.raises(pysolver.BadInput, match=message):
        pysolver.sensitivity(host(Uncertainty=sheet), **options)
