"""A rebuild keeps the user's work, or refuses and names it."""

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.workbook.defined_name import DefinedName

import pysolver
import workbook
from harness import libreoffice
from pysolver.book.edits import Edits
from pysolver.engine.calculator import recalculate
from pysolver.formats.xlsx.host import FileHost
from tests.support import ooxml
from tests.support.algebra import algebra_book, editing, error_cells, values_of
from tests.workbook.test_committed_books import differing, formulas_of
from workbook import WorkAtRisk, rebuild_book
from workbook.catalog import CATALOG

every_book = pytest.mark.parametrize("info", CATALOG, ids=lambda info: info.name)


def shift_everything(edit):
    """A new first element, and new first rows on each sheet."""
    edit.state("I J", "steel, food, cloth")
    edit.state("C0[I]", "25, 60, 40")
    sheet = edit.book["Algebra"]
    sheet.insert_rows(2, 3)
    new = [("data", "Z0", 1), ("parameter", "z", "Z0"), ("variable", "Z", "z")]
    for row, line in enumerate(new, 2):
        for column, text in enumerate(line, 1):
            sheet.cell(row, column, text)
    edit.add(("equation", "EZ", "Z = z"))


def assert_same(before, after):
    assert list(before.sheets) == list(after.sheets)
    names = [{(n.name, n.formula.replace("'", "")) for n in b.names} for b in (before, after)]
    assert names[0] == names[1]
    for name, sheet in before.sheets.items():
        assert formulas_of(sheet) == formulas_of(after.sheets[name])
        assert sorted(sheet.choices) == sorted(after.sheets[name].choices)
    assert list(differing(before, after))[:5] == []


@every_book
def test_rebuilding_a_shipped_model_changes_nothing(info, tmp_path):
    report = rebuild_book(info.path, tmp_path / "again.xlsx")
    assert report.warnings == report.notes == []
    assert_same(FileHost(info.path).snapshot(), FileHost(tmp_path / "again.xlsx").snapshot())


@every_book
def test_a_shipped_models_algebra_is_complete(info, tmp_path):
    book = openpyxl.load_workbook(info.path, read_only=True)
    header, *rows = book["Algebra"].values
    book.close()
    path = algebra_book(tmp_path / "b.xlsx", rows, header)
    assert rebuild_book(path).missing == []
    shipped, alone = (pysolver.Session(each) for each in (info.path, path))
    inputs = FileHost(path).snapshot().sheets["ParSimu"]
    last = max(row for (row, column) in inputs.formulas if column == 4)
    change = f"ParSimu!D{last}*=0.99" if isinstance(inputs.values[last, 4], float) else ()
    ours, theirs = (
        each.solve(changes=change, reset=True, dry_run=True) for each in (alone, shipped)
    )
    assert ours.converged
    assert ours.values == pytest.approx(theirs.values, rel=1e-9, abs=1e-9)


def test_a_book_that_libreoffice_has_saved_has_no_edits(tmp_path):
    names = ["cgemini", "czech-agriculture", "hungary1994", "gmr"]
    paths = [info.path for info in CATALOG if info.name in names]
    for path in libreoffice.recalculate(paths, tmp_path):
        assert pysolver.check(path).warnings == []
        assert rebuild_book(path).warnings == []
        assert pysolver.check(path).warnings == error_cells(path) == []


def test_the_czech_sam_keeps_its_looks_and_its_checks_when_it_moves(tmp_path):
    path = workbook.new("czech-agriculture", tmp_path / "b.xlsx")
    with editing(path) as edit:
        edit.book["Algebra"].insert_rows(2)
        for column, text in enumerate(("data", "first", 1), 1):
            edit.book["Algebra"].cell(2, column, text)
        before = [(c.value, c.fill.fgColor.rgb, c.number_format) for c in edit.row("Data", "SAM")]
    for _ in range(2):
        rebuild_book(path)
    with editing(path) as edit:
        row = edit.row("Data", "SAM")
        assert [(c.value, c.fill.fgColor.rgb, c.number_format) for c in row] == before
        row[4].value = "another account"
    assert "model's order" in " ".join(pysolver.check(path).warnings)


def test_data_changes_solution_and_own_work_are_kept_by_key(economy):
    with editing(economy) as edit:
        own = edit.book.create_sheet("My report")
        own["A1"], own["A2"] = 35, "=" + edit.address("VarSimu", "C", "cloth") + "*2"
        own["A3"] = "=Dear+" + edit.address("Indicators", "EV").replace("!D", "!$D$")
        dear = edit.address("VarSimu", "P", "food").replace("!D", "!$D$")
        edit.book.defined_names["Dear"] = DefinedName("Dear", attr_text=dear)
        edit.cell("Data", "C0", "food").value = "='My report'!A1*2"
        edit.cell("Data", "C0", "food").offset(0, -1).value = "the census"
        edit.cell("Data", "C0", "cloth").offset(0, 3).value = "ask about this"
        edit.cell("ParSimu", "W").value = 2
        edit.book["Scenarios"].append(("A[cloth]", None, 4))
        edit.book["Scenarios"].append((edit.address("ParSimu", "A", "food"), None, 2))
        chart, prices = BarChart(), edit.cell("VarSimu", "P", "cloth")
        chart.add_data(Reference(edit.book["VarSimu"], prices.column, prices.row))
        edit.book["VarSimu"].add_chart(chart, "L3")
    pysolver.solve(economy, changes="A[cloth]*=1.25")
    with editing(economy) as edit:
        shift_everything(edit)
        edit.state("C0[I]", "25, 70, 40")
    flaws = ooxml.findings(economy)
    assert rebuild_book(economy).warnings == []
    now = values_of(economy)
    assert now.cell("VarSimu", "P", "cloth").value == pytest.approx(1.6)
    assert {"the census", "ask about this"} <= {cell.value for cell in now.row("Data", "C0")}
    solution = pysolver.solve(economy, show=["'My report'!A2", "'My report'!A3", "EV"])
    assert solution.values["C[food]"] == pytest.approx(70)
    own, values = values_of(economy).book["My report"], solution.values
    assert (own["A2"].value, own["A3"].value) == pytest.approx((2 * 50, 2 + values["EV"]))
    scenario = pysolver.solve(economy, scenario="My scenario", dry_run=True).values
    assert [scenario[f"P[{i}]"] for i in ("steel", "food", "cloth")] == pytest.approx(
        [1, 0.5, 0.25]
    )
    (chart,) = openpyxl.load_workbook(economy)["VarSimu"]._charts
    assert chart.series[0].val.numRef.f.replace("$", "").replace("'", "") == now.address(
        "VarSimu", "P", "cloth"
    )
    assert set(ooxml.findings(economy)) <= set(flaws)


def test_a_range_that_leaves_out_a_new_element_is_named(economy):
    with editing(economy) as edit:
        first, last = (edit.cell("VarSimu", "C", i).coordinate for i in ("food", "cloth"))
        edit.book.create_sheet("Mine")["B2"] = f"=SUM(VarSimu!{first}:{last})"
        edit.add(("parameter", "unused", 1))
    assert rebuild_book(economy).warnings == []
    with editing(economy) as edit:
        shift_everything(edit)
    (warning,) = rebuild_book(economy).warnings
    assert "Mine!B2" in warning
    assert values_of(economy).book["Mine"]["B2"].value == 100


def edit_equation(edit):
    edit.row("Acta", "COST")[3].value += "*1.1"


def type_over_parameter(edit):
    edit.cell("ParBase", "LS").value = 90


def fix_unknown(edit):
    edit.cell("VarSimu", "P", "food").value = "=1"


def edit_equation_text(edit):
    edit.row("Acta", "COST")[9].value = "P[I] = 2*W"


def drop_element(edit):
    edit.state("I J", "food")


def drop_shocked_input(edit):
    edit.cell("ParSimu", "W").value = 2
    edit.row("Algebra", "W", 1)[0].value = "define"


def add_row(edit):
    edit.book["Indicators"].append(("MINE", None, "My own", "=1+1"))


def drop_what_is_read(edit):
    edit.book.create_sheet("Mine")["A1"] = "=" + edit.address("Indicators", "EV")
    edit.remove("EV")


def drop_what_a_scenario_sets(edit):
    edit.book["Scenarios"].append(("A[food]", None, 2))
    edit.remove("A[I]")
    edit.state("COST[I]", "P[I] = W")
    edit.remove("Walras' law")


def redefine_variables(edit):
    edit.book.defined_names["Variables"].attr_text = "VarSimu!$D$6"


def own_sheet_of_our_name(edit):
    edit.book.create_sheet("Prices")["A1"] = "mine"
    edit.book["Algebra"]["F1"] = "Sheet"
    edit.add(("define", "R[I]", "P[I]", "", None, "Prices"))


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (edit_equation, r"edited by hand: COST\[food\] \(Acta!D5\)"),
        (type_over_parameter, r"edited by hand: LS \(ParBase!D6\)"),
        (fix_unknown, r"edited by hand: P\[food\] \(VarSimu!D6\)"),
        (edit_equation_text, "text that was edited by hand: Acta!J5"),
        (drop_element, r"no place left: C0\[cloth\] \(Data!G6\)"),
        (drop_shocked_input, r"Changes to inputs that have no place left: W \(ParSimu"),
        (add_row, "added to laid-out sheets: Indicators!A7"),
        (drop_what_is_read, "no place left: Mine!A1"),
        (drop_what_a_scenario_sets, r"A\[food\] \(Scenarios!A7\)"),
        (redefine_variables, "the name Variables"),
        (own_sheet_of_our_name, "Prices!A1"),
    ],
)
def test_work_that_would_be_dropped_is_named_and_force_goes_on(economy, slip, message):
    with editing(economy) as edit:
        slip(edit)
    before = economy.read_bytes()
    with pytest.raises(WorkAtRisk, match=message):
        rebuild_book(economy)
    assert economy.read_bytes() == before
    assert "Dropped" in rebuild_book(economy, force=True).summary()
    assert pysolver.solve(economy, dry_run=True).converged
    assert rebuild_book(economy).warnings == []


def test_an_edit_by_hand_that_algebra_now_has_too_is_no_loss(economy):
    with editing(economy) as edit:
        edit.cell("ParBase", "LS").value += "*2"
        edit.state("LS", "SUM(I, C0[I])*2")
    assert rebuild_book(economy).warnings == []


@pytest.mark.parametrize("sheets", [["Algebra", "Data"], None], ids=["on Data", "everywhere"])
def test_a_label_replaced_on_the_sheets_takes_its_figures_along(economy, sheets):
    with editing(economy) as edit:
        edit.cell("Data", "C0", "food").value = 70
        edit.cell("ParSimu", "A", "food").value = 2
        for sheet in map(edit.book.__getitem__, sheets or edit.book.sheetnames):
            for cell in (c for row in sheet.rows for c in row if isinstance(c.value, str)):
                cell.value = cell.value.replace("food", "bread")
    assert rebuild_book(economy).notes == ["bread takes the place of food."]
    assert pysolver.solve(economy).values["C[bread]"] == pytest.approx(140)


def test_without_its_record_the_sheets_are_held_against_algebra(economy):
    with editing(economy) as edit:
        del edit.book["LastBuild"]
        edit.cell("Data", "C0", "food").value = 70
        edit.cell("ParSimu", "A", "food").value = 2
    assert rebuild_book(economy).warnings == []
    assert pysolver.solve(economy).values["C[food]"] == pytest.approx(140)


def test_a_sheet_that_is_no_longer_needed_goes(economy):
    with editing(economy) as edit:
        edit.remove("EV")
    assert "Indicators" not in rebuild_book(economy).sheets
    assert "Indicators" not in FileHost(economy).snapshot().sheets


def test_the_way_back_restores_the_workbook(economy):
    class Recording(FileHost):
        def apply(self, edits: Edits):
            self.back = edits.way_back()
            super().apply(edits)

    with editing(economy) as edit:
        edit.book.create_sheet("Mine")["A1"] = "=" + edit.address("VarSimu", "C", "cloth")
        edit_equation(edit)
        shift_everything(edit)
        edit.add(("calibrated", "g", 1), ("calibration", "FIT", "g*g = 4"))
    FileHost(economy).apply(Edits(computed=recalculate(FileHost(economy).snapshot())))
    before, host = FileHost(economy).snapshot(), Recording(economy)
    rebuild_book(host, force=True)
    FileHost(economy).apply(host.back)
    assert_same(before, FileHost(economy).snapshot())


def test_a_lookup_that_counts_columns_which_have_moved_is_named(economy):
    with editing(economy) as edit:
        own, table = edit.book.create_sheet("Mine"), "VarSimu!A5:E9"
        own["A1"] = f'=VLOOKUP("C",{table},4,FALSE)'
        own["A2"] = f'=INDEX({table},MATCH("C",VarSimu!A5:A9,0),4)'
        own["A3"] = f'=HLOOKUP("food",{table},3,FALSE)'
        own["A4"] = f'=VLOOKUP("C",{table},MATCH("food",VarSimu!A5:E5,0),FALSE)'
        edit.state("I J", "cloth, food")
    (warning,) = rebuild_book(economy).warnings
    assert "the formulas in Mine!A1:A2." in warning
    assert [cell.value for cell in values_of(economy).book["Mine"]["A"]] == [40, 40, 60, 60]


def test_a_renamed_sheet_does_not_give_way_to_the_figures_on_algebra(economy):
    with editing(economy) as edit:
        edit.cell("Data", "C0", "food").value = 77
        edit.book["Data"].title = "Inputs"
    with pytest.raises(WorkAtRisk, match="Data, which is now Inputs"):
        rebuild_book(economy)


def test_a_chosen_code_that_its_switch_has_lost_is_not_kept(economy):
    with editing(economy) as edit:
        edit.add(("switch", "rule", "one, two, three"))
    rebuild_book(economy)
    with editing(economy) as edit:
        edit.cell("ParSimu", "rule").value = "three"
    rebuild_book(economy)
    with editing(economy) as edit:
        edit.state("rule", "one, two")
    with pytest.raises(WorkAtRisk, match=r"no place left: rule \(ParSimu"):
        rebuild_book(economy)


def test_a_note_beside_a_row_is_kept_though_it_spells_a_label(economy):
    with editing(economy) as edit:
        edit.cell("Data", "C0", "cloth").offset(0, 2).value = "food"
    rebuild_book(economy)
    assert values_of(economy).cell("Data", "C0", "cloth").offset(0, 2).value == "food"
