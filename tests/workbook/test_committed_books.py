"""Every workbook that we ship is what its builder writes, and is sound in another program."""

import pytest

from harness import libreoffice
from pysolver.book.address import Cell, parse_area
from pysolver.book.snapshot import ErrorValue
from pysolver.formats.xlsx.host import FileHost
from tests.support import ooxml
from workbook.catalog import CATALOG, build_book

every_book = pytest.mark.parametrize("info", CATALOG, ids=lambda info: info.name)


def formulas_of(sheet):
    return {position: sheet.formula(position) for position in (*sheet.formulas, *sheet.copies)}


def differing(ours, theirs):
    """The cells of two snapshots whose values differ by more than 1e-9."""
    for name, sheet in ours.sheets.items():
        other = theirs.sheets[name].values
        for position in sheet.values.keys() | other.keys():
            a, b = sheet.values.get(position, ""), other.get(position, "")
            if isinstance(a, float) and isinstance(b, float):
                if abs(a - b) <= 1e-9 * max(1, abs(a)):
                    continue
            elif a == b:
                continue
            yield str(Cell(name, *position)), a, b


def named_values(book, name):
    area = parse_area(book.name(name).formula)
    return [value for cell in area.cells() if (value := book.value(cell)) is not None]


@pytest.fixture(scope="session")
def recalculated(tmp_path_factory):
    paths = [info.path for info in CATALOG if info.path.exists()]
    copies = libreoffice.recalculate(paths, tmp_path_factory.mktemp("recalculated"))
    return dict(zip(paths, copies, strict=True))


@every_book
def test_committed_book_is_its_builders_output(info, tmp_path):
    build_book(info, tmp_path / "fresh.xlsx")
    committed, fresh = FileHost(info.path).snapshot(), FileHost(tmp_path / "fresh.xlsx").snapshot()
    advice = f"Run: python -m workbook.rebuild {info.name}"
    assert list(committed.sheets) == list(fresh.sheets), advice
    assert committed.names == fresh.names, advice
    for name, sheet in committed.sheets.items():
        ours, theirs = formulas_of(sheet), formulas_of(fresh.sheets[name])
        changed = sorted(p for p in ours.keys() | theirs.keys() if ours.get(p) != theirs.get(p))
        assert (name, changed[:5]) == (name, []), advice
        assert sheet.choices == fresh.sheets[name].choices, advice
    assert list(differing(committed, fresh))[:5] == [], advice


@every_book
def test_every_cached_value_is_what_libreoffice_computes(info, recalculated):
    ours, theirs = (FileHost(path).snapshot() for path in (info.path, recalculated[info.path]))
    assert list(differing(ours, theirs))[:5] == []


@every_book
def test_libreoffice_finds_zero_residuals_and_no_error(info, recalculated):
    book = FileHost(recalculated[info.path]).snapshot()
    errors = [
        str(Cell(name, *position))
        for name, sheet in book.sheets.items()
        for position, value in sheet.values.items()
        if isinstance(value, ErrorValue)
    ]
    assert errors[:5] == []
    if book.name("TotalResidual"):
        assert named_values(book, "TotalResidual")[0] < 1e-12
        assert "Solved: every equation holds" in book.sheets["Start"].values.values()
    if book.name("Calibration_Residuals"):
        assert sum(named_values(book, "Calibration_Residuals")) < 1e-12
    if book.name("Checks"):
        assert set(named_values(book, "Checks")) == {True}


@every_book
def test_scenarios_ship_with_their_results(info):
    sheets = FileHost(info.path).snapshot().sheets
    assert ("Scenarios" in sheets) == ("CompaRes" in sheets)


@every_book
def test_file_is_valid_ooxml(info):
    assert ooxml.findings(info.path) == []
