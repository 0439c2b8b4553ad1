import sys

import pytest

from benchmarks.timing import time_command, time_libreoffice
from tests.support.books import write_book


def test_libreoffice_can_be_timed_repeatedly_and_leaves_nothing_behind(tmp_path):
    book = write_book(tmp_path / "book.xlsx", {"S": {"A1": 2, "B1": "=A1*3"}})
    assert time_libreoffice(book, repeats=2).megabytes > 20
    assert list(tmp_path.iterdir()) == [book]


def test_peak_memory_is_the_commands_own():
    small, large = (
        time_command([sys.executable, "-c", f"b'x' * {size}"], repeats=1) for size in (1, 10**8)
    )
    assert large.megabytes - small.megabytes == pytest.approx(100, abs=10)


def test_a_failing_command_gives_no_figure():
    with pytest.raises(RuntimeError, match="broken"):
        time_command([sys.executable, "-c", "raise SystemExit('broken')"])
