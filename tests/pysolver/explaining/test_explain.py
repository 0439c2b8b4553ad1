import json
import shutil
from pathlib import Path

import pytest

import pysolver
from pysolver.book.snapshot import ErrorValue
from pysolver.errors import UnknownKey
from tests.support.books import MemoryHost, rows, snapshot
from xladdin.cli.main import main

FORMAT1 = Path(__file__).parents[2] / "released" / "format1"


def explain(sheets, key, names=None, **options):
    return pysolver.explain(MemoryHost(snapshot(sheets, names)), key, **options)


def figures(lines):
    return {line.text: line.value for line in lines}


def market(price=3, tax=0.5):
    """At the benchmark the tax is 0 and the price 2."""
    model = rows(
        ["P", price],
        ["PC", "=B1*(1+ParSimu!B1)"],
        ["demand", "=IF(ParSimu!B1>0,12,10)-B2"],
        ["supply", "=MIN(4*B1,9)"],
        ["excess", "=B3-B4"],
        ["Q", 1],
        ["other", "=IF(ParSimu!B1>1,B1,B6)-1"],
    )
    sheets = {"Model": model, "ParSimu": rows(["t", tax]), "ParBase": rows(["t", 0])}
    sheets["VarBase"] = rows(["P", 2], ["Q", 1])
    return sheets, {"Variables": "Model!B1,Model!B6", "Residuals": "Model!B5,Model!B7"}


def in_market(key):
    sheets, names = market()
    return explain(sheets, key, names)


def test_a_formula_has_its_branch_and_each_terms_benchmark_value_and_change():
    found = in_market("demand")
    assert found.formula == "demand = 12 - PC"
    assert found.full_formula == "demand = IF(t > 0, 12, 10) - PC"
    (branch,) = found.branches
    assert vars(branch) == {
        "test": "t > 0", "outcome": "true", "values": "0.5 > 0", "at_benchmark": "false",
    }  # fmt: skip
    assert [(t.text, t.benchmark, t.value, t.change, t.percent) for t in found.terms] == [
        ("demand", 8, 7.5, -0.5, -6.25),
        ("+ 12", 10, 12, 2, 20),
        ("- PC", -2, -4.5, -2.5, 125),
    ]
    assert [(k.text, k.address, k.benchmark, k.value) for k in found.keys] == [
        ("PC", "Model!B2", 2, 4.5),
        ("t", "ParSimu!B1", 0, 0.5),
    ]


def test_a_minimum_says_which_argument_it_takes():
    (branch,) = in_market("supply").branches
    assert (branch.test, branch.outcome, branch.at_benchmark) == ("MIN(4*P, 9)", "9", "4*P")


def test_a_residual_is_an_equation_that_may_fail():
    found = in_market("Model!B5")
    assert (found.kind, found.holds, found.formula) == ("equation", False, "demand - supply = 0")
    assert "-1.5" in found.state
    assert in_market("other").holds


def test_an_unknown_lists_its_equations_and_the_way_to_them():
    found = in_market("P")
    assert found.kind == "unknown"
    assert [(use.key, use.through, use.active) for use in found.equations] == [
        ("excess", "PC", True),
        ("other", "", False),
    ]
    assert list(figures(found.read_by)) == ["PC", "supply"]


def test_an_input_lists_what_reads_it_and_a_twin_is_told_by_its_sheet():
    assert list(figures(in_market("t").read_by)) == ["PC", "demand"]
    twin = in_market("ParBase!t")
    assert twin.key == "ParBase!t"
    assert "No formula reads it" in twin.state


def test_explaining_leaves_a_session_and_its_workbook_as_they_were():
    host = MemoryHost(snapshot(*market()))
    session = pysolver.Session(host)
    first = session.explain("demand").to_json()
    assert session.solve(dry_run=True).values["P"] == pytest.approx(12 / 5.5)
    assert session.explain("demand").to_json() == first
    assert not host.applied


TABLE = rows(
    [None, "a", "b", "c"],
    ["P", 1, 2, 3],
    ["X", 4, None, 6],
    ["A", "a", 7],
    ["A", "b", 8],
    ["A", "c", 9],
)


@pytest.mark.parametrize(
    ("formula", "shown"),
    [
        ("SUMPRODUCT(B2:D2,B3:D3)", "P[a]*X[a] + P[c]*X[c]"),
        ("SUMPRODUCT(B2:D2^2/2)", "P[a]^2/2 + P[b]^2/2 + P[c]^2/2"),
        ("SUMPRODUCT(MMULT(B2:D2,C4:C6))", "P[a]*A[a] + P[b]*A[b] + P[c]*A[c]"),
        ("1-SUM(2:2)", "1 - (P[a] + P[b] + P[c])"),
        ("PRODUCT(Prices)*Rate", "P[a]*P[b]*P[c]*Rate"),
        ("NPV(5%,B2:D2)", "NPV(5%, P[a..c])"),
        ("SUM(OFFSET(B2,0,B2,1,2))", "P[b] + P[c]"),
        ("-B2^2-2^-C2", "(-P[a])^2 - 2^(-P[b])"),
        ("B2/(C2*D2)/B2", "P[a]/(P[b]*P[c])/P[a]"),
        ("CHOOSE(C2,B3,D3,0)", "X[c]"),
        ('_xlfn.SWITCH(B1,"z",1,"A",D2,0)', "P[c]"),
        ("IFERROR(B2/C3,D2)", "P[c]"),
        ("IF(MEDIAN(B2:D2)=2,B2,C2)", "P[a]"),
        # SUMPRODUCT takes TRUE for 0, so the sum of its products would be wrong.
        ("SUMPRODUCT(B2:D2>1,B2:D2)", "SUMPRODUCT(P[a..c] > 1, P[a..c])"),
    ],
)
def test_ranges_and_functions_are_shown_in_keys(formula, shown):
    sheets = {"S": TABLE | {"A8": "y", "B8": f"={formula}"}}
    found = explain(sheets, "y", {"Prices": "S!$B$2:$D$2", "Rate": "0.5"})
    assert found.formula == f"y = {shown}"
    assert not found.has_benchmark
    assert found.terms[0].benchmark is None


def test_an_element_of_an_array_formula_has_its_own_terms():
    sheets = {"S": TABLE | {"A8": "y", "B8:D8": "{=IF(B2>0,B2:D2,B3:D3)*2}"}}
    assert explain(sheets, "S!D8").formula.endswith("= P[c]*2")


def long_sum(count):
    cells = {"A1": "Sector", "B1": "P", "C1": "X"}
    for row in range(2, count + 2):
        cells |= {f"A{row}": f"s{row - 1}", f"B{row}": 2, f"C{row}": row - 1}
    terms = {f"A{row}": f"=S!B{row}*S!C{row}" for row in range(2, count + 2)}
    return {"S": cells, "Terms": terms, "Sums": rows(["total", "=SUM(Terms!A:A)"])}


def test_a_long_sum_of_helper_cells_is_opened_and_written_over_an_index():
    found = explain(long_sum(100), "total")
    assert found.formula == "total = SUM(i in {s1, s2, ... 97 more ..., s100}, P[i]*X[i])"
    terms = figures(found.terms)
    assert terms.pop("total") == 10100 == sum(terms.values())
    assert terms["+ P[s100]*X[s100]"] == 200
    assert terms["88 other terms"] == 88 * 89
    assert "Terms!A2:A101" in found.notes[0]
    assert len(found.summary().splitlines()) < 60
    whole = explain(long_sum(100), "total", all_terms=True)
    assert (len(whole.terms), len(whole.keys)) == (101, 200)


def test_a_conditional_sum_has_only_the_terms_that_count_and_each_outcome_once():
    sheets = long_sum(100)
    sheets["Terms"] = {f"A{r}": f"=IF(S!C{r}>90,S!B{r}+S!C{r},0)" for r in range(2, 102)}
    found = explain(sheets, "total")
    assert found.formula == "total = SUM(i in {s91, s92, ... 7 more ..., s100}, P[i] + X[i])"
    assert [(each.test, each.outcome, each.values) for each in found.branches] == [
        ("X[s1] > 90", "false", "1 > 90; and 89 more like it"),
        ("X[s91] > 90", "true", "91 > 90; and 9 more like it"),
    ]


def test_a_term_that_differs_is_not_hidden_in_a_sum_over_an_index():
    sheets = long_sum(20)
    sheets["Terms"]["A11"] = "=S!B11*S!C12"
    assert "P[s10]*X[s11]" in explain(sheets, "total").formula


def test_prose_labels_name_the_cells_of_solvers_model():
    sheet = rows(
        [None, "Chairs", "Tables"],
        ["Units made", 2, 3],
        ["Wood per unit", 1, 4],
        ["Wood used", "=SUMPRODUCT(B2:C2,B3:C3)"],
    )
    solver = {"adj": "S!$B$2:$C$2", "num": "1", "lhs1": "S!$B$4", "rel1": "1", "rhs1": "10"}
    names = {f"S!solver_{name}": formula for name, formula in solver.items()}
    found = explain({"S": sheet}, "B4", names)
    assert found.formula == (
        "{Units made}[Chairs]*{Wood per unit}[Chairs] + "
        "{Units made}[Tables]*{Wood per unit}[Tables] <= 10"
    )
    assert found.holds is False
    assert [use.address for use in explain({"S": sheet}, "S!C2", names).equations] == ["S!B4"]


def test_an_error_is_traced_to_its_term_and_its_origin():
    sheet = rows(["a", 0], ["b", "=1/B1"], ["c", "=B1+B2"])
    found = explain({"S": sheet}, "c")
    assert figures(found.terms) == {"c": ErrorValue.DIV0, "+ a": 0, "+ b": ErrorValue.DIV0}
    assert "b (S!B2)" in found.notes[0]
    assert json.loads(json.dumps(found.to_json()))["terms"][0]["value"] == "#DIV/0!"


@pytest.mark.parametrize("formula", ["=B1+1", "=C1", "=1+*", "=[1]Other!A1+Nothing", "=Gone!A1"])
def test_a_formula_that_cannot_be_computed_is_still_explained(formula):
    found = explain({"S": {"A1": "x", "B1": formula, "C1": "=D1", "D1": "=C1"}}, "S!B1")
    assert found.formula
    assert found.notes


@pytest.mark.parametrize(
    ("key", "message"),
    [("demnd", "Did you mean demand"), ("Model!F9", "holds no formula"), ("B3", "Model!B3")],
)
def test_a_key_that_names_nothing_is_refused(key, message):
    with pytest.raises(UnknownKey, match=message):
        in_market(key)


def test_a_label_stands_for_what_it_labels():
    assert in_market("Model!A3").key == "demand"


@pytest.fixture(scope="module")
def first_release():
    return pysolver.Session(FORMAT1 / "CGEMini.xlsx")


@pytest.mark.parametrize("key", ["EL[RAWMAT]", "Acta!D13", "Acta!D14"])
def test_an_equation_on_acta_is_the_papers(first_release, key):
    found = first_release.explain(key)
    paper = "L[J] = LE[J]*RL[J]^(1 - ENEL[J])*(PLE[J]*AL[J]/(PL[J]/ALFA))^ENEL[J]"
    assert found.formula == paper.replace("[J]", "[RAWMAT]")
    assert (found.key, found.meaning, found.holds) == ("EL[RAWMAT]", "M2 Demand for labour", True)


@pytest.mark.parametrize(("key", "count"), [("EK", 5), ("Acta!I7", 5), ("TotalResidual", 307)])
def test_a_block_or_a_sum_of_squares_is_its_equations_in_short(first_release, key, count):
    found = first_release.explain(key)
    assert found.state.startswith(f"{count} equations, all of which hold")
    assert len(found.summary().splitlines()) < 40


def test_the_command_prints_text_or_json_and_writes_nothing(tmp_path, capsys):
    book = Path(shutil.copy(FORMAT1 / "Government.xlsx", tmp_path))
    before = book.read_bytes()
    assert main(["explain", str(book), "t_h", "--json"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["equations"][0]["key"] in printed.err
    assert main(["explain", str(book), "no such key"]) == 2
    assert book.read_bytes() == before
