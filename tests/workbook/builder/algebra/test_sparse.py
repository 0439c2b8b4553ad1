"""Conditions, tuples, lags, definitions by element and long sums, against numpy."""

import numpy as np
import pytest

import pysolver
from harness import libreoffice
from pysolver.errors import ModelError
from pysolver.formats.xlsx.host import FileHost
from workbook.builder import Cases, Model, NotationError, build
from workbook.builder.assemble import lay_out

N, MANY = 24, 400
LABELS = [f"s{k}" for k in range(N)]
random = np.random.default_rng(2)
v = random.uniform(1, 2, N)
g = random.uniform(1, 2, N) * (random.random(N) < 0.7)
thick, thin = (random.uniform(1, 2, (N, N)) * (random.random((N, N)) < p) for p in (0.7, 0.1))
thick[3], thick[4, 1:] = 0, 0
thick[4, 0] = 1.5
long = random.uniform(0.9, 1.1, MANY)
roads = np.zeros((N, N))
roads[0, 1] = roads[0, 2] = roads[5, 0] = 1


def over(a, b):
    return np.divide(a, b, out=np.zeros(np.broadcast(a, b).shape), where=b != 0)


pieces = np.eye(N) + 2 * (1 - np.eye(N))
pieces[:2, 7] = v[:2]
MEANINGS = {
    "": {
        "SUM(I, G[I]*v[I])": g @ v,
        "SUM(I, G[I]*v[I]/g[I])": v[g > 0].sum(),
        "SUM(I | g[I] > 0, v[I]/g[I])": over(v, g).sum(),
        "SUM(I | HAS[I], LN(G[I]))": np.log(g[g > 0]).sum(),
        "SUM(I | EXISTS(G[I]), 1)": (g > 0).sum(),
        "SUM(I, v[I] > 1.5)": (v > 1.5).sum(),
        "PROD(I, v[I]^G[I]) + PROD(I, G[I])": (v**g).prod() + g[g > 0].prod(),
        "SMIN(I, G[I]) + SMAX(I | v[I] < 1.5, v[I])": g[g > 0].min() + v[v < 1.5].max(),
        "SUM(I, SUM(J, K[I,J] + N[I,J]*v[I]))": (thick + thin * v[:, None]).sum(),
        "SUM(I, SUM(J | ROAD[I,J], v[J]))": (roads @ v).sum(),
        "SUM(I, SUM(J, K[I,J]^2/v[J]))": (thick**2 / v).sum(),
        "SUM(L | long[L] > 1, long[L]^2)": (long[long > 1] ** 2).sum(),
        "PROD(L, MAX(long[L], 1))": np.maximum(long, 1).prod(),
        "SUM(U, ORD(U)) + CARD(REST)": (N + 1) * (N + 2) / 2 + N - 2,
        'stock["s23"]': sum(v[k] * 0.9 ** (N - 1 - k) for k in range(N)),
    },
    "[I]": {
        "G[I] + 1": g + 1,
        "SUM(J, K[I,J]*v[J])": thick @ v,
        "SUM(J, K[J,I]*v[J])": v @ thick,
        "SUM(J, N[I,J]*v[J]) - SUM(J, N[J,I])": thin @ v - thin.sum(0),
        "SUM(J, K[I,J]/thick[I,J]*G[J])": (thick > 0) @ g,
        "SUM(J, ROAD[J,I]*v[J])": v @ roads,
        "v[I-1] + 10*v[I+2]": np.r_[0, v[:-1]] + 10 * np.r_[v[2:], 0, 0],
        "v[I--1] - v[I++1]": np.roll(v, 1) - np.roll(v, -1),
        "SUM(J, K[I-1,J]) + SUM(J, v[J-1])": np.r_[0, thick.sum(1)[:-1]] + v[:-1].sum(),
        "SUM(J, B[I,J]*v[J])": pieces @ v,
        "IF(FIRST[I], 1, 0) + rising[I]": (np.arange(N) < 2) + np.maximum(np.diff(v, prepend=0), 0),
    },
}
CASES = [(sets, text, value) for sets, group in MEANINGS.items() for text, value in group.items()]


def sparse_model():
    m = Model("Sparse")
    m.set("I J", LABELS)
    m.set("L", [f"l{k}" for k in range(MANY)])
    m.set("FIRST", LABELS[:2])
    m.set("U", 'UNION(I, FIRST, "more")')
    m.set("REST", "EXCEPT(I, FIRST)")
    m.set("ROAD[I,J]", [("s0", "s1"), ("s0", "s2"), ("s5", "s0")])
    m.set("HAS[I]", where="g[I] > 0")
    given = {"v[I]": v, "g[I]": g, "thick[I,J]": thick, "thin[I,J]": thin, "long[L]": long}
    for name, values in given.items():
        m.data(name, "Given", values)
    m.parameter("shock[I,J] = 1", "A factor", where="thick[I,J] > 0")
    m.parameter("rising[I] = v[I] - v[I-1]", "A rise", where="v[I] > v[I-1]")
    m.parameter("stock[I] = 0.9*stock[I-1] + v[I]", "A recursion")
    m.parameter('B[FIRST,"s7"] = v[FIRST]', "")
    m.parameter("B[I,J] = 2", "By element")
    m.parameter("B[I,I] = 1", "")
    m.variable("G[I] = g[I]", "A line with gaps", where="HAS[I]")
    m.variable("K[I,J] = thick[I,J]", "A table with gaps", where="thick[I,J] > 0")
    m.variable("N[I,J] = thin[I,J]", "A list", where="AND(thin[I,J] <> 0, OR(v[I] > 0, v[J] < 0))")
    m.equation("", "EG[I]", "Line", "G[I]/g[I] = 1", where="HAS[I]")
    m.equation("", "EK[I,J]", "Table", "K[I,J]/thick[I,J] = shock[I,J]", where="EXISTS(K[I,J])")
    m.equation("", "EN[I,J]", "List", "N[I,J] = thin[I,J]", where="thin[I,J] <> 0")
    m.indicator("G")
    return m


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    m = sparse_model()
    for number, (sets, text, _) in enumerate(CASES):
        m.define(f"case{number}{sets} = {text}", "Computed")
    build(m, path := tmp_path_factory.mktemp("sparse") / "book.xlsx")
    return path


@pytest.fixture(scope="module")
def recomputed(book):
    (copy,) = libreoffice.recalculate([book], book.parent / "out")
    return [FileHost(path).snapshot() for path in (copy, book)]


@pytest.mark.parametrize("number", range(len(CASES)), ids=[text for _, text, _ in CASES])
def test_formula_gives_the_value_of_the_algebra(recomputed, number):
    for sheet in (each.sheets["VarBase"] for each in recomputed):
        rows = {row for (row, _), value in sheet.values.items() if value == f"case{number}"}
        found = [sheet.values[p] for p in sorted(sheet.values) if p[0] in rows and p[1] > 3]
        assert found == pytest.approx(np.ravel(CASES[number][2]), rel=1e-12)


def test_libreoffice_finds_it_solved_and_its_conditions_met(recomputed):
    assert {"Solved: every equation holds", "All pass"} <= {
        *recomputed[0].sheets["Start"].values.values()
    }


def test_only_the_flows_that_exist_are_unknowns_and_each_has_its_key(book):
    solution = pysolver.solve(book, changes="shock*=2", dry_run=True)
    expected = {f"G[s{i}]": g[i] for i in np.flatnonzero(g)}
    for name, table in (("K", 2 * thick), ("N", thin)):
        expected |= {f"{name}[s{i},s{j}]": table[i, j] for i, j in np.argwhere(table)}
    assert solution.values == pytest.approx(expected)
    assert solution.warnings == []


@pytest.mark.parametrize(
    "changes",
    [
        ["thick[s3,s0]=1"],
        ["thick[s4,s0]=0"],
        ["thick[s3,s0]=1", "thick[s4,s0]=0"],
        ["thin[s0,s0]=1"],
        [f"g[s{np.flatnonzero(g == 0)[0]}]=1"],
    ],
)
def test_data_that_would_change_which_elements_exist_ask_for_a_rebuild(book, changes):
    with pytest.raises(ModelError, match="Condition on Algebra"):
        pysolver.solve(book, changes=changes, dry_run=True)


def test_a_thin_table_takes_a_row_for_each_element_and_no_formula_is_long():
    m = sparse_model()
    m.define("total = SUM(L | long[L] > 1, long[L]^2)", "Long")
    layout = lay_out(m)
    assert layout.context.blocks["VarSimu", "N", ""].area.height == np.count_nonzero(thin)
    assert max(len(c.formula or "") for page in layout.pages for c in page.cells.values()) < 1100


def test_a_switch_for_each_element_and_a_variable_fixed_in_one(tmp_path):
    m = Model("Factors")
    m.set("F", ["labour", "capital", "land"])
    m.switch("rule[F]", "Closure", {"full": "Supply", "rigid": "Price"}, ["full", "rigid", "full"])
    m.parameter("A = 1", "Demand")
    m.variable("W[F] = 1", "Price")
    m.define('W["land"] = 2', "")
    m.set("FREE", 'EXCEPT(F, "land")')
    m.define("D[F] = A/W[F]", "Use")
    cases = Cases("rule[FREE]", {"full": "D[FREE] = 1", "rigid": "W[FREE] = 1"})
    m.equation("", "CLOSE[FREE]", "Closure", cases)
    build(m, path := tmp_path / "book.xlsx")
    solved = pysolver.solve(path, changes="A=3", show="D[land]", dry_run=True).values
    assert solved == pytest.approx({"W[labour]": 3, "W[capital]": 1, "D[land]": 1.5})
    swapped = ["A=3", "rule[labour]=rigid", "rule[capital]=full"]
    solved = pysolver.solve(path, changes=swapped, dry_run=True).values
    assert solved == pytest.approx({"W[labour]": 1, "W[capital]": 3})
    solved = pysolver.solve(path, changes=["A=3", "rule=full"], dry_run=True).values
    assert solved == pytest.approx({"W[labour]": 3, "W[capital]": 3})


@pytest.mark.parametrize(
    ("declare", "message"),
    [
        (lambda m: m.define("z[I] = 1", "", where="G[I] > 0"), "may read sets, data and param"),
        (lambda m: m.define("z[I] = 1", "", where="stock[I] > 0"), "depends on itself"),
        (lambda m: m.define('z["s0"] = 1', ""), "No row declares z as a whole"),
        (lambda m: m.parameter('B["s0",J] = 3', ""), "both define some elements of B"),
        (lambda m: m.parameter('B["s0","none"] = 3', ""), "none is not among the elements"),
        (lambda m: m.set("R[I,J]", [("s0", "s99")]), "s99 is not in J"),
    ],
)
def test_an_unclear_declaration_is_refused(declare, message):
    m = sparse_model()
    declare(m)
    with pytest.raises(NotationError, match=message):
        lay_out(m)
