"""Books built on a user's table of regions."""

import numpy as np
import pytest

import pysolver
import workbook
from pysolver.errors import BadInput, LimitError
from pysolver.formats.xlsx.host import FileHost
from pysolver.tables import ReadOptions
from tests.support.core_periphery import short_run, solved
from workbook.builder import build
from workbook.catalog import find, inputs_of
from workbook.core_periphery.model import core_periphery
from workbook.core_periphery.reading import read_geography

# Uphill is farther than downhill, and one region has no workers.
REGIONS = ("Győr, city", "=Hill", "Port", "Moor")
WORKERS, FARMERS = np.array([50, 20, 30, 0]), np.array([10, 30, 25, 35])
DISTANCES = np.array([[0, 90, 60, 200], [70, 0, 110, 150], [60, 140, 0, 80], [200, 150, 80, 0]])
TABLE = """Region,Workers,Farmers,Port,"Győr, city",=Hill,Moor
"Győr, city",50,10,60,,90,200
=Hill,20,30,110,70,0,150
Port,30,25,,,140,80
Moor,0,35,,,,
"""


def table(folder, text):
    (folder / "regions.csv").write_text(text, encoding="utf-8")
    return folder / "regions.csv"


def costs(cost):
    return cost ** (DISTANCES / (DISTANCES.sum() / 12))


def by_region(values, symbol):
    return [values[f"{symbol}[{region}]"] for region in REGIONS]


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder = tmp_path_factory.mktemp("regions")
    return workbook.new("core-periphery", folder / "four.xlsx", data=table(folder, TABLE))


def test_the_new_book_is_solved_and_has_its_results(book):
    assert pysolver.solve(book, dry_run=True).iterations == 0
    sheets = FileHost(book).snapshot().sheets
    assert "Solved 123 points" in sheets["WageGap"].values[2, 1]
    assert "Bifurcation" not in sheets
    assert "FAILED" not in sheets["CompaRes"].values.values()
    assert "=Hill" in sheets["Data"].values.values()


@pytest.mark.parametrize(
    ("changes", "workers", "cost", "sigma"),
    [
        ([], WORKERS, 1.7, 5),
        (["T=2.5", "sigma=3"], WORKERS, 2.5, 3),
        (["lambda[Győr, city]=0.2"], [0.2, 0.32, 0.48, 0], 1.7, 5),
        (["workers[Moor]=40"], [50, 20, 30, 40], 1.7, 5),
    ],
)
def test_short_run_equals_a_separate_solution(book, changes, workers, cost, sigma):
    values = solved(book, *changes)
    for symbol, expected in short_run(workers, FARMERS, costs(cost), sigma).items():
        assert by_region(values, symbol) == pytest.approx(expected, rel=1e-9)


def test_migration_equals_a_separate_simulation(book):
    shares = WORKERS / WORKERS.sum()
    for _ in range(30):
        real = short_run(shares, FARMERS, costs(2.1))["omega"]
        shares = shares * (1 + 2 * (real - shares @ real))
    values = solved(book, scenario="T 2.1", period="30", show=["share"])
    assert by_region(values, "share") == pytest.approx(shares, abs=1e-9)


def test_twelve_regions_on_a_circle_end_in_two_opposite_cities(tmp_path):
    """The racetrack economy: a nearly even spread breaks up into cities far apart."""
    places = np.arange(12)
    apart = np.minimum((places[:, None] - places) % 12, (places - places[:, None]) % 12)
    workers = np.random.default_rng(1).uniform(0.9, 1.1, 12)
    lines = ["Region,Workers,Farmers," + ",".join(f"c{i}" for i in places)]
    lines += [f"c{i},{workers[i]:.4f},1," + ",".join(map(str, apart[i])) for i in places]
    build(core_periphery(table(tmp_path, "\n".join(lines))), tmp_path / "ring.xlsx", finish=False)
    changes = ["sigma=4", "mu=0.2", "T=1.9", "gamma=10"]
    result = pysolver.sweep(
        tmp_path / "ring.xlsx",
        over=changes[2],
        changes=changes,
        period="last",
        of="share",
        dry_run=True,
    )
    (shares,) = result.levels
    cities = np.flatnonzero(shares > 0.01)
    assert shares.sum() == pytest.approx(1)
    assert len(cities) == 2
    assert apart[tuple(cities)] >= 5


@pytest.mark.parametrize(
    ("text", "distance"),
    [
        ("Region,Workers,Farmers\na,1,2\nb,3,4", 1),
        ("Region,Workers,Farmers,Note\na,1,2,hilly\nb,3,4,", 1),
        ("Region;Workers;Farmers;X;Y\na;1;2;-1,5;0\nb;3;4;1,5;4", 5),
        ("City,lambda,phi,Lat,Lon\na,1,2,0,10\nb,3,4,90,0", 6371 * np.pi / 2),
        ("Region,Workers,Farmers,X,Y\nX,1,2,0,7\nY,3,4,7,0", 7),
    ],
)
def test_each_way_of_saying_where_regions_lie(tmp_path, text, distance):
    geography = read_geography(table(tmp_path, text))
    assert geography.distances == pytest.approx(distance * (1 - np.eye(2)))
    assert (geography.workers.tolist(), geography.farmers.tolist()) == ([1, 3], [2, 4])


@pytest.mark.parametrize(
    ("columns", "lines", "message"),
    [
        ("", "a,1,1", "from 2 to 100 regions, not 1"),
        ("", "a,1,1\nA,1,1", "stands twice"),
        ("", "a,1,1\nb,-1,1", "line 3, column B is -1, but it must be 0 or more"),
        ("", "a,0,1\nb,0,1", "Workers is 0 in every region"),
        ("", "a,1,1\nb[2],1,1", "line 3, column A.*another name"),
        (",X", "a,1,1,0\nb,1,1,3", "figures under 'X'"),
        (",East,North", "a,1,1,0,0\nb,1,1,3,4", "figures under 'East'"),
        (",X,Y", "a,1,1,2,2\nb,1,1,2,2", "all regions in one place"),
        (",Lat,Lon", "a,1,1,95,2\nb,1,1,2,2", "from -90 to 90"),
        (",a,bb", "a,1,1,0,2\nb,1,1,2,0", "none to b"),
        (",a,b", "a,1,1,0,\nb,1,1,,0", "line 2, column E needs the distance from a to b"),
        (",a,b", "a,1,1,1,2\nb,1,1,2,1", "line 2, column D.*from itself"),
    ],
)
def test_a_bad_table_is_explained_and_nothing_is_written(tmp_path, columns, lines, message):
    data = table(tmp_path, f"Region,Workers,Farmers{columns}\n{lines}")
    with pytest.raises(BadInput, match=message):
        workbook.new("core-periphery", tmp_path / "out.xlsx", data=data)
    assert not (tmp_path / "out.xlsx").exists()


def test_too_many_regions_are_refused(tmp_path):
    lines = "".join(f"r{i},1,1\n" for i in range(101))
    with pytest.raises(LimitError, match="not 101"):
        read_geography(table(tmp_path, f"Region,Workers,Farmers\n{lines}"))


def test_the_decimal_mark_can_be_given(tmp_path):
    path = table(tmp_path, "Region;Workers;Farmers\nA;1,250;1\nB;2;1\n")
    with pytest.raises(BadInput, match="decimal="):
        core_periphery(path)
    assert "options" in inputs_of(find("core-periphery"))
    assert read_geography(path, ReadOptions(decimal=",")).workers[0] == 1.25
