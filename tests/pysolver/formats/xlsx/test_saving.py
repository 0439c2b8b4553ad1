import errno
import os
import signal
import subprocess
import sys

import pytest

from pysolver.book.address import Cell
from pysolver.book.edits import Edits
from pysolver.common.atomic import write_atomically
from pysolver.errors import FileError
from pysolver.formats.xlsx.host import FileHost
from pysolver.formats.xlsx.reader import read_snapshot
from tests.pysolver.formats.xlsx.handmade import TYPE, parts_of, save, save_rows

A1, B1 = Cell("S", 1, 1), Cell("S", 1, 2)
EDITS = Edits({A1: 2.0}, computed={})

# Dies by SIGKILL just before the nth thing that saving does to the disk.
KILLED_WHILE_SAVING = """
import os, signal, sys
from pysolver.book.address import Cell
from pysolver.book.edits import Edits
from pysolver.formats.xlsx.host import FileHost

def die_before(step, calls=("open", "write", "flush", "fsync", "chmod", "replace", "unlink")):
    def watch(frame, event, function):
        nonlocal step
        saving = "atomic" in frame.f_code.co_filename
        if saving and event == "c_call" and function.__name__ in calls:
            step -= 1
            if step < 0:
                os.kill(os.getpid(), signal.SIGKILL)
    sys.setprofile(watch)

die_before(int(sys.argv[2]))
FileHost(sys.argv[1]).apply(Edits({Cell("S", 1, 1): 2.0}, computed={}))
"""


@pytest.fixture
def book(tmp_path):
    return save_rows(tmp_path, '<row r="1"><c r="A1"><v>1</v></c></row>')


def test_edits_add_up_in_the_output_and_the_source_is_read_once(book, tmp_path):
    host = FileHost(book, tmp_path / "out.xlsx")
    host.snapshot()
    book.unlink()
    host.apply(EDITS)
    host.apply(Edits({B1: 3.0}, computed={}))
    assert read_snapshot(tmp_path / "out.xlsx").sheets["S"].values == {(1, 1): 2, (1, 2): 3}
    assert host.snapshot().value(B1) == 3
    assert [path.name for path in tmp_path.iterdir()] == ["out.xlsx"]


def test_no_edits_copy_to_an_output_and_leave_a_book_in_place_alone(book, tmp_path):
    identity = book.stat().st_ino
    FileHost(book).apply(Edits())
    FileHost(book, tmp_path / "out.xlsx").apply(Edits())
    assert book.stat().st_ino == identity
    assert (tmp_path / "out.xlsx").read_bytes() == book.read_bytes()


def test_links_are_followed_and_permissions_kept(book, tmp_path):
    book.chmod(0o660)
    link = tmp_path / "link.xlsx"
    link.symlink_to(book.name)
    FileHost(link).apply(EDITS)
    assert link.is_symlink()
    assert read_snapshot(book).value(A1) == 2
    assert book.stat().st_mode & 0o777 == 0o660


def test_macros_survive_and_cannot_be_saved_as_xlsx(book, tmp_path):
    parts = parts_of(book) | {"xl/vbaProject.bin": bytes(range(256))}
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(
        f"{TYPE}.sheet.main".encode(), b"application/vnd.ms-excel.sheet.macroEnabled.main"
    )
    macros = save(tmp_path, parts, "macros.xlsm")
    with pytest.raises(FileError, match=r"Use .*out\.xlsm"):
        FileHost(macros, tmp_path / "out.xlsx").apply(EDITS)
    FileHost(macros, tmp_path / "out.XLSM").apply(EDITS)
    assert parts_of(tmp_path / "out.XLSM")["xl/vbaProject.bin"] == bytes(range(256))


@pytest.mark.parametrize(
    ("output", "message"),
    [
        (".", "is a folder"),
        ("nowhere/out.xlsx", "does not exist"),
        ("book.xlsx/out.xlsx", "does not exist"),
        ("out.csv", r"Use .*out\.xlsx"),
        ("x" * 300 + ".xlsx", "cannot be written"),
    ],
)
def test_a_bad_output_is_refused_before_any_work(book, tmp_path, output, message):
    with pytest.raises(FileError, match=message):
        FileHost(book, tmp_path / output).snapshot()


@pytest.mark.parametrize("protected", ["file", "folder"])
def test_read_only_is_respected_but_can_be_read(book, tmp_path, protected):
    before = book.read_bytes()
    (book if protected == "file" else tmp_path).chmod(0o555)
    host = FileHost(book)
    assert host.snapshot().value(A1) == 1
    with pytest.raises(FileError, match="read-only"):
        host.apply(EDITS)
    tmp_path.chmod(0o700)
    assert book.read_bytes() == before


@pytest.mark.parametrize("output", [None, "book.xlsx"])
def test_a_change_by_another_program_is_not_overwritten(book, tmp_path, output):
    host = FileHost(book, output and tmp_path / output)
    host.snapshot()
    FileHost(book).apply(Edits({A1: 5.0}, computed={}))
    with pytest.raises(FileError, match="changed by another program"):
        host.apply(EDITS)
    assert read_snapshot(book).value(A1) == 5


@pytest.mark.parametrize(
    ("lock", "program"), [("~$book.xlsx", "Excel"), (".~lock.book.xlsx#", "LibreOffice")]
)
def test_a_lock_file_matters_only_when_the_write_fails(book, tmp_path, monkeypatch, lock, program):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    (tmp_path / lock).touch()
    host = FileHost(book)
    host.apply(EDITS)
    monkeypatch.setattr(os, "replace", refuse)
    with pytest.raises(FileError, match=f"open in {program}"):
        host.apply(Edits({A1: 3.0}, computed={}))
    assert host.snapshot().value(A1) == read_snapshot(book).value(A1) == 2
    assert {path.name for path in tmp_path.iterdir()} == {"book.xlsx", lock}


def test_a_full_disk_leaves_the_old_file(tmp_path, monkeypatch):
    def refuse(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_atomically(tmp_path / "file", b"old")
    monkeypatch.setattr(os, "fsync", refuse)
    with pytest.raises(FileError, match="No space left"):
        write_atomically(tmp_path / "file", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_a_kill_at_any_step_leaves_the_old_file_or_the_new(book):
    old = book.read_bytes()
    outcomes = set()
    for step in range(20):
        book.write_bytes(old)
        run = subprocess.run([sys.executable, "-c", KILLED_WHILE_SAVING, book, str(step)])
        if run.returncode != -signal.SIGKILL:
            break
        outcomes.add(book.read_bytes())
    assert run.returncode == 0
    assert read_snapshot(book).value(A1) == 2
    assert outcomes == {old, book.read_bytes()}
