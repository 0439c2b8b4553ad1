"""A session must give what the plain verbs give, whatever it has done or seen before."""

import json
import random
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import pysolver
import workbook
from pysolver.book.address import Cell
from pysolver.book.edits import Edits, edited
from pysolver.engine.calculator import Calculator
from pysolver.engine.compiler.compile import Compiler
from pysolver.formats.xlsx.host import FileHost
from pysolver.model.model import Model
from pysolver.studies.inputs.scenarios import read_scenarios
from tests.support import two_sectors
from tests.support.books import MemoryHost, rows, snapshot, write_book
from tests.support.random_formulas import random_sheet

BOOKS = Path(workbook.__file__).parent
NAMES = {"Variables": "S!$B$1", "Residuals": "S!$B$3"}
ROOT = {"S": rows(["x", 1], ["a", 4], ["error", "=B1^2-B2"])}


@pytest.fixture
def compiles(monkeypatch):
    """One entry for each time that a whole workbook is compiled."""
    calls, compile_all = [], Compiler.compile
    monkeypatch.setattr(Compiler, "compile", lambda self: calls.append(1) or compile_all(self))
    return calls


def outcome(verb, **options):
    try:
        result = verb(**options)
    except pysolver.CgesheetError as error:
        return str(error)
    return result.summary(), json.dumps(result.to_json())


CGEMINI_CALLS = [
    ("solve", {"changes": "PWM*=1.02", "show": "GDP"}),
    ("solve", {"changes": "Data!TXM*=1.5"}),
    ("solve", {"changes": ["OPTV=2231", "PWM*=1.05"], "strict": True}),
    ("solve", {"changes": "GDP*=1.01", "swaps": "GDP=TG"}),
    ("solve", {"changes": "GDP*=1.01"}),
    ("solve", {"changes": "Data!Z99=3"}),
    ("solve", {"changes": "PWM*=-1"}),
    ("solve", {"reset": True}),
    ("sweep", {"over": "PWM*=0.95:1.05:3"}),
    ("elasticities", {"to": "PWM"}),
    ("decompose", {"changes": ["PWM*=1.02", "TG*=1.01"]}),
    ("sensitivity", {"vary": "PWM*=0.95:1.05", "draws": 8, "workers": 1}),
    ("run", {}),
]


def test_no_verb_leaves_a_trace_on_the_next(tmp_path):
    path = shutil.copy(BOOKS / "CGEMini.xlsx", tmp_path)
    pysolver.solve(path, changes="PWM*=1.01")
    expected = [
        outcome(getattr(pysolver, verb), book=path, dry_run=True, **options)
        for verb, options in CGEMINI_CALLS
    ]
    assert sum(isinstance(each, str) for each in expected) <= 2
    session, order = pysolver.Session(path), [*range(len(expected))] * 2
    random.Random(0).shuffle(order)
    for index in order:
        verb, options = CGEMINI_CALLS[index]
        assert outcome(getattr(session, verb), dry_run=True, **options) == expected[index], verb


@pytest.mark.parametrize("name", ["CzechAgriculture", "GMR", "Hungary1994"])
def test_scenarios_and_periods_leave_no_trace(name):
    path = BOOKS / f"{name}.xlsx"
    scenario = read_scenarios(Model(FileHost(path).snapshot()), dynamic=True)[-1].name
    session = pysolver.Session(path)
    for options in ({"scenario": scenario}, {}, {"scenario": scenario}):
        expected = outcome(pysolver.solve, book=path, dry_run=True, **options)
        assert outcome(session.solve, dry_run=True, **options) == expected
    assert len(session.compilations) == 1


def test_inputs_solves_and_resets_compile_nothing_again(tmp_path, compiles):
    path, plain = (shutil.copy(BOOKS / "CGEMini.xlsx", tmp_path / n) for n in ("a.xlsx", "b.xlsx"))
    steps = [{"changes": "PWM*=1.02"}, {"changes": "OPTV=2231"}, {"changes": "Data!TXM*=1.1"}]
    steps += [{"reset": True}, {"changes": "PWM*=0.97"}]
    expected = [outcome(pysolver.solve, book=plain, **step) for step in steps]
    compiles.clear()
    session = pysolver.Session(path)
    assert [outcome(session.solve, **step) for step in steps] == expected
    assert session.check().holds and len(compiles) == 1
    assert FileHost(path).snapshot() == FileHost(plain).snapshot()


@pytest.mark.parametrize(
    ("verb", "options"),
    [
        ("run", {}),
        ("decompose", {}),
        ("sweep", {"over": "TG*=1:1.1:3", "reset": True}),
        ("elasticities", {"to": "TG", "reset": True}),
        ("sensitivity", {"vary": "TG*=1:1.1", "draws": 4, "workers": 1, "reset": True}),
    ],
)
def test_a_study_of_a_shocked_book_compiles_once(tmp_path, compiles, verb, options):
    path = shutil.copy(BOOKS / "CGEMini.xlsx", tmp_path)
    pysolver.solve(path, changes="PWM*=1.01")
    compiles.clear()
    getattr(pysolver, verb)(path, dry_run=True, **options)
    assert len(compiles) == 1


def test_what_another_program_saves_is_seen(tmp_path):
    path = write_book(tmp_path / "book.xlsx", ROOT, NAMES)
    session = pysolver.Session(path)

    def solved_after(**cells):
        book = openpyxl.load_workbook(path)
        for address, content in cells.items():
            book["S"][address] = content
        book.save(path)
        return session.solve(dry_run=True).values

    assert solved_after() == {"x": pytest.approx(2)}
    assert solved_after(B2=9) == {"x": pytest.approx(3)}
    assert solved_after(B3="=B1^3-B2+1") == {"x": pytest.approx(2)}
    assert solved_after(A1="y", B2="=4*7") == {"y": pytest.approx(3)}
    assert len(session.compilations) == 1
    assert solved_after(B3="=B1^3-B2-B9", B9=36) == {"y": pytest.approx(4)}
    assert session.compilations[1:] == ["Cells on S were filled, cleared or moved."]


def test_a_changed_name_is_seen_and_named():
    host = MemoryHost(snapshot(ROOT, NAMES))
    session = pysolver.Session(host)
    session.solve(dry_run=True)
    host.apply(Edits(names={"Variables": "S!$B$2"}))
    assert session.solve().values == {"a": pytest.approx(1)}
    assert session.compilations[1:] == ["There was a change to the name Variables."]


@pytest.mark.parametrize(
    ("formula", "before", "after", "roots"),
    [
        ("=B1-IF(ISLOGICAL(B2),5,7)", 1.0, True, (7, 5)),
        ("=B1-IF(ISFORMULA(B2),5,7)", 1.0, "=1", (7, 5)),
        ("=B1-SUM(OFFSET(D1,0,0,B2))", 1.0, 2.0, (10, 30)),
        ("=B1-D3", 3.0, 4.0, (6, 24)),
    ],
)
def test_changes_that_alter_more_than_a_number(formula, before, after, roots):
    cells = ROOT["S"] | {"B2": before, "B3": formula, "D1": 10, "D2": 20, "D3": "=FACT(B2)"}
    host = MemoryHost(snapshot({"S": cells}, NAMES))
    session, cell = pysolver.Session(host), Cell("S", 2, 2)
    found = [session.solve(dry_run=True).values["x"]]
    if after == 2.0 or after == 4.0:
        assert session.solve(changes=f"a={after}", dry_run=True).values["x"] == roots[1]
        assert session.solve(dry_run=True).values["x"] == roots[0]
    host.apply(Edits(formulas={cell: after[1:]}) if after == "=1" else Edits({cell: after}))
    found.append(session.solve(dry_run=True).values["x"])
    assert found == pytest.approx(roots)


def test_results_are_right_after_a_failure_and_a_stop():
    session = pysolver.Session(two_sectors.host())
    expected = pysolver.solve(two_sectors.host(), dry_run=True).values

    def stop(line):
        if "Compiling" not in line and "Reading" not in line:
            raise KeyboardInterrupt

    with pytest.raises(pysolver.BadInput):
        session.solve(changes="NOTHING=1")
    with pytest.raises(KeyboardInterrupt):
        session.solve(progress=stop)
    assert session.solve(dry_run=True).values == expected


def test_a_relative_path_stays_the_same_file(tmp_path, monkeypatch):
    write_book(tmp_path / "book.xlsx", ROOT, NAMES)
    monkeypatch.chdir(tmp_path)
    session = pysolver.Session("book.xlsx")
    monkeypatch.chdir(tmp_path.parent)
    assert session.solve(output=tmp_path / "out.xlsx").converged
    assert not session.check().holds and pysolver.check(tmp_path / "out.xlsx").holds


@pytest.mark.parametrize("seed", range(12))
def test_an_amended_compilation_computes_what_a_new_one_does(seed):
    book, other = (snapshot({"S": random_sheet(each, 25)}) for each in (seed, seed + 100))
    chance, sheet = random.Random(seed), other.sheets["S"]
    places = chance.sample(sorted(sheet.formulas.keys() & book.sheets["S"].formulas.keys()), 9)
    edits = Edits(
        {Cell("S", *place): chance.choice([2.5, "new", True]) for place in places[:3]},
        {Cell("S", *place): sheet.formulas[place] for place in places[3:]},
    )
    earlier = Calculator(book)
    earlier.refresh()
    amended, new = Calculator(edited(book, edits), earlier), Calculator(edited(book, edits))
    nodes = np.arange(new.cells.count)[1001:].tolist()
    assert [amended.value(n) for n in nodes] == [new.value(n) for n in nodes]
    is_special = {
        *earlier.program.foreign,
        *(c for a in earlier.program.assumptions for c in a.cells),
    }
    if not is_special & {*earlier.cells.nodes([*edits.values, *edits.formulas]).tolist()}:
        assert amended.compiled_because is None or earlier.compiler._context.asks_for_formulas


def test_a_session_loads_no_heavy_library_before_it_needs_one():
    code = "import sys, pysolver; pysolver.Session; print({'scipy', 'highspy'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
