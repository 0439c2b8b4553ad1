import sys

import pytest

from benchmarks.timing import time_command, time_libreoffice


def test_libreoffice_can_be_timed_repeatedly_and_leaves_nothing_behind(rich_book):
    assert time_libreoffice(rich_book, repeats=2).megabytes > 20
    assert list(rich_book.parent.iterdir()) == [rich_book]


def test_peak_memory_is_the_commands_own():
    small, large = (
        time_command([sys.executable, "-c", f"b'x' * {size}"], repeats=1) for size in (1, 10**8)
    )
    assert large.megabytes - small.megabytes == pytest.approx(100, abs=10)


def test_a_failing_command_gives_no_figure():
    with pytest.raises(RuntimeError, match="broken"):
        time_command([sys.executable, "-c", "raise SystemExit('broken')"])
