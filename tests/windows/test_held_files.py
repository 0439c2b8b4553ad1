"""Windows cannot replace a file that another program has open."""

import pytest
import win32file

import pysolver
from pysolver.common.atomic import write_atomically
from pysolver.errors import FileError
from tests.windows.support import cgesheet, economy, held


@pytest.fixture
def book(folder):
    return economy(folder / "book.xlsx")


def test_a_held_book_can_be_solved_into_another_file(book, folder):
    with held(book):
        cgesheet("solve", book, "-o", "out.xlsx")
    assert pysolver.check(folder / "out.xlsx").holds


def test_a_book_that_is_open_in_excel_is_left_as_it_was(book, folder):
    before = book.read_bytes()
    (folder / "~$book.xlsx").touch()
    with held(book):
        assert "open in Excel: close it" in cgesheet("solve", book, status=2).stderr
    assert book.read_bytes() == before
    assert {path.name for path in folder.iterdir()} == {"book.xlsx", "~$book.xlsx"}


@pytest.mark.parametrize(
    "share", [win32file.FILE_SHARE_READ, win32file.FILE_SHARE_READ | win32file.FILE_SHARE_WRITE]
)
def test_it_is_refused_before_the_work(book, share):
    # The change is looked at before any solve, and it would be refused for a reason of its own.
    with held(book, share), pytest.raises(FileError, match="Another program has it open: close it"):
        pysolver.solve(book, changes=["no_such_key=1"])
    assert pysolver.solve(book).converged


def test_a_held_table_is_to_be_closed(folder):
    (folder / "table.csv").write_text(",a,b,Target\nx,1,2,4\ny,3,4,7\nTarget,5,6,\n")
    (folder / "out.csv").write_text("old")
    with held(folder / "out.csv"):
        error = cgesheet("balance", "table.csv", "-o", "out.csv", "--force", status=2).stderr
    assert "close it" in error and "writable" not in error


def test_a_read_only_file_is_to_be_made_writable(book):
    book.chmod(0o444)
    with pytest.raises(FileError, match="Make it writable"):
        write_atomically(book, b"")
    book.chmod(0o666)


@pytest.mark.parametrize(
    ("name", "reason"),
    [("x" * 300, "more than 255 characters"), ("run 10:30", "allows no :"), ("why?", r"no \?")],
    ids=["long", "colon", "question mark"],
)
def test_an_impossible_name_is_refused_before_the_work(book, name, reason):
    with pytest.raises(FileError, match=reason):
        pysolver.solve(book, changes=["no_such_key=1"], output=f"{name}.xlsx")
