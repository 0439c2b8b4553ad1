"""The workbook that `new standard` writes, as its user meets it."""

import numpy as np
import openpyxl
import pytest

import pysolver
import workbook
from harness import libreoffice
from harness.sams import InventedSam, write_csv
from pysolver.book.address import Cell
from pysolver.book.edits import Edits
from pysolver.engine.compiler.compile import Compiler
from pysolver.formats.xlsx.host import FileHost
from tests.support.standard import SAM, reference
from tests.support.standard_reference import Reference
from workbook.catalog import build_book, find
from xladdin.cli.main import main

PLACE = {account: place for place, account in enumerate(SAM.kinds)}


def texts(book, sheet):
    return FileHost(book).snapshot().sheets[sheet].values


def row_of(book, sheet, text):
    return min(row for (row, _), value in texts(book, sheet).items() if value == text)


def edited(book, path, values):
    FileHost(book, path, saves=True).apply(Edits(values))
    return path


def test_it_opens_with_solved_scenarios_that_suit_the_sam(standard_book, findings):
    sheet = texts(standard_book, "CompaRes")
    header, gdp = (row_of(standard_book, "CompaRes", key) for key in ("Key", "RGDP (%)"))
    names = [sheet[header, column] for column in range(4, 9)]
    assert names == ["Tariffs halved", "Dearer imports", "VAT rise", "Carbon tax", "Emissions cap"]
    assert [sheet[header + 1, column] for column in range(4, 9)] == ["Solved"] * 5
    closure = {"FCLOS[fcap]": "specific", "FCLOS[flnd]": "specific", "GOVCLOS": 2}
    before, after = (reference().solve(each)("RGDP") for each in ({}, closure | {"tm": "*0.5"}))
    assert sheet[gdp, 4] == pytest.approx(100 * (after / before - 1))
    assert not any(line.startswith("Warning") for line in findings)


def test_every_change_is_listed_with_its_size(standard_book, findings):
    (line,) = (line for line in findings if "hhd2 pays row" in line)
    assert line.split()[0] == "0.3"
    row = row_of(standard_book, "DataNotes", line.partition(": ")[2])
    assert texts(standard_book, "DataNotes")[row, 3] == pytest.approx(0.3)


def test_the_base_economy_is_described(solve):
    goods = [PLACE[each] for each in SAM.of("commodity")]
    imports, output = SAM.flows[PLACE["row"], goods], SAM.flows[:5].sum(axis=1)
    values = solve({}, "GOODS SECTORS").values
    assert values["GOODS[c2,Share of imports]"] == pytest.approx(imports[1] / imports.sum())
    tariff = SAM.flows[PLACE["mtax"], PLACE["c2"]]
    assert values["GOODS[c2,Tariff rate]"] == pytest.approx(tariff / imports[1])
    assert values["SECTORS[a4,Share of output]"] == pytest.approx(output[3] / output.sum())


def test_the_new_sam_is_a_matrix_under_frozen_labels(standard_book):
    sheet = openpyxl.load_workbook(standard_book)["NewSAM"]
    header = sheet[sheet.freeze_panes].row - 1
    across = [cell.value for cell in sheet[header][3:]]
    assert across == [sheet.cell(header + 1 + n, 2).value for n in range(len(SAM.kinds) + 2)]


def test_neither_new_nor_a_shock_to_a_zero_compiles_twice(tmp_path, monkeypatch):
    compiled, compile_once = [], Compiler.compile
    monkeypatch.setattr(Compiler, "compile", lambda self: compiled.append(1) or compile_once(self))
    build_book(find("standard"), tmp_path / "hungary.xlsx")
    assert len(compiled) == 1
    assert pysolver.solve(tmp_path / "hungary.xlsx", changes="tm*=0.5").converged
    assert len(compiled) == 2


def test_an_edited_kind_fails_a_check_and_serves_a_new_workbook(standard_book, tmp_path):
    kind = Cell("Accounts", row_of(standard_book, "Accounts", "flnd"), 2)
    corrected = edited(standard_book, tmp_path / "corrected.xlsx", {kind: "labour"})
    (warning,) = pysolver.solve(corrected, dry_run=True).warnings
    assert "No Kind on Accounts was edited" in warning
    sam = standard_book.with_name("sam.csv")
    again = workbook.new("standard", tmp_path / "again.xlsx", data=sam, accounts=corrected)
    assert texts(again, "Accounts")[kind.row, 3] == "labour"
    assert "FCLOS[flnd]" not in texts(again, "Scenarios").values()


def test_the_calibration_follows_an_edit_of_the_sam(standard_book):
    flows = SAM.flows.copy()
    more = [("c1", "hhd3"), ("hhd3", "gov"), ("gov", "stax"), ("stax", "c1")]
    for row, column in more:
        flows[PLACE[row], PLACE[column]] += 2
    theirs = reference(flows=flows)
    changes = [f"SAM[{r},{c}]={theirs.sam[PLACE[r], PLACE[c]]:.17g}" for r, c in more]
    ours = pysolver.solve(standard_book, changes=[*changes, "tm=0"], show="EV", dry_run=True)
    value = theirs.solve({"tm": 0})
    assert [ours.values[key] for key in ours.shown] == pytest.approx(list(map(value, ours.shown)))
    assert not any("check" in warning for warning in ours.warnings)
    unbalanced = pysolver.solve(standard_book, changes=changes[:1], dry_run=True)
    assert any("The SAM balances" in warning for warning in unbalanced.warnings)


def test_a_rebuild_takes_a_new_tax_and_keeps_the_rest(standard_book, tmp_path):
    """A levy on all imports, which is the same as that much more tariff."""
    algebra = texts(standard_book, "Algebra")
    last = max(row for row, _ in algebra) + 1
    values = {Cell("Algebra", last, n): x for n, x in enumerate(["parameter", "levy", "0"], 1)}
    for (row, column), text in algebra.items():
        if "tm[c]" in str(text) and column == 3 and algebra[row, 1] == "define":
            values[Cell("Algebra", row, column)] = text.replace("tm[c]", "(tm[c] + levy)")
    book = edited(standard_book, tmp_path / "levy.xlsx", values)
    workbook.rebuild_book(book)
    ours = pysolver.solve(book, changes=["tm=0", "levy=0.2"], show=["QM", "EV"], dry_run=True)
    value = reference().solve({"tm": 0.2})
    assert [ours.values[key] for key in ours.shown] == pytest.approx(list(map(value, ours.shown)))
    assert not any("check" in warning for warning in ours.warnings)
    assert pysolver.run(book).converged
    assert "Tariffs" in texts(book, "CompaRes").values()


def test_libreoffice_agrees_with_a_solved_shock(standard_book, tmp_path):
    solved, changes = tmp_path / "solved.xlsx", ["co2cap=950", "tm*=0.5", "FCLOS[fcap]=specific"]
    assert pysolver.solve(standard_book, output=solved, changes=changes).converged
    (again,) = libreoffice.recalculate([solved], tmp_path / "again")
    assert "Solved: every equation holds" in texts(again, "Start").values()
    for sheet in ("Start", "NewSAM", "Indicators", "Economy"):
        assert texts(again, sheet) == pytest.approx(texts(solved, sheet), abs=1e-9)


def test_a_mapping_aggregates_any_kind_and_the_emissions_with_it(tmp_path, capsys):
    groups = {"a4": "aserv", "a5": "aserv", "c1": "cfarm", "c2": "cfarm", "flab1": "work"}
    groups |= {"flab2": "work", "hhd2": "rich", "hhd3": "rich"}
    tables = {
        "--data": SAM.write(tmp_path / "sam.csv"),
        "--mapping": write_csv(tmp_path / "map.csv", [("account", "group"), *groups.items()]),
        "--emissions": write_csv(
            tmp_path / "co2.csv", [("", "a1", "hhd1"), ("c2", 7, 2), ("c1", 1, 0)]
        ),
    }
    book = tmp_path / "small.xlsx"
    assert main(["new", "standard", str(book), *(str(x) for t in tables.items() for x in t)]) == 0
    assert "4 activities, 5 commodities, 3 factors and 2 households" in capsys.readouterr().out
    labels = [groups.get(account, account) for account in SAM.kinds]
    kinds = dict(zip(labels, SAM.kinds.values(), strict=True))
    adding = np.equal.outer(list(kinds), labels) * 1.0
    data = {"CO2A[cfarm,a1]": 8, "CO2H[cfarm,hhd1]": 2, "ENERGY[cfarm]": 1, "SIGMAVE": 0.5}
    value = Reference(kinds, adding @ SAM.flows @ adding.T, data).solve({"tco2bar": 0.5})
    ours = pysolver.solve(book, changes="tco2bar=0.5", show=["EMIS", "EV"], dry_run=True)
    assert [ours.values[key] for key in ours.shown] == pytest.approx(list(map(value, ours.shown)))


def test_a_closed_economy_without_taxes_refuses_what_it_cannot_do(tmp_path):
    kinds = {"a1": "activity", "c1": "commodity", "flab": "labour", "hhd": "household"}
    sam = InventedSam(kinds, np.zeros((4, 4)))
    sam.flows[[0, 1, 2, 3], [1, 3, 0, 2]] = 100
    book = workbook.new("standard", tmp_path / "closed.xlsx", data=sam.write(tmp_path / "s.csv"))
    assert pysolver.run(book, dry_run=True).value("Higher productivity", "RGDP") == pytest.approx(
        101
    )
    for code in (3, 4):
        with pytest.raises(pysolver.BadInput, match=f"GOVCLOS .* has no value {code}.* no .* tax"):
            pysolver.solve(book, changes=f"GOVCLOS={code}", dry_run=True)
    (warning,) = pysolver.solve(book, changes="tco2bar=1", dry_run=True).warnings[:1]
    assert "has emissions to act on" in warning
    with pytest.raises(pysolver.BadInput, match="has no investment"):
        workbook.new("standard", tmp_path / "grows.xlsx", data=tmp_path / "s.csv", periods=2)


def test_hungary_has_the_published_gdp_and_marks_what_is_assumed(tmp_path):
    book = workbook.new("standard", tmp_path / "hungary.xlsx")
    other = workbook.new("cgemini-hu2010", tmp_path / "cgemini.xlsx")
    table = texts(other, "DataNotes")[row_of(other, "DataNotes", "GDP at market prices"), 3]
    assert pysolver.solve(book, show="GDP", dry_run=True).values["GDP"] == pytest.approx(table)
    sam = texts(book, "SAM")
    origins = {sam[row, 2]: text for (row, column), text in sam.items() if column == 5}
    assert (origins["HH"], origins["LAB"]) == ("assumed", "derived")
    assert "Food and drink" in texts(book, "CompaRes").values()


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        ("standard", {"periods": 0}, "from 1 to 100"),
        ("standard", {"accounts": "kinds.csv"}, "`accounts` needs a table"),
        ("standard", {"parameters": "none.csv"}, "Cannot read none.csv"),
        ("gmr", {"emissions": "co2.csv"}, "takes no `emissions`"),
    ],
)
def test_a_bad_request_writes_nothing(tmp_path, model, options, message):
    with pytest.raises(pysolver.BadInput, match=message):
        workbook.new(model, tmp_path / "a.xlsx", **options)
    assert list(tmp_path.iterdir()) == []
