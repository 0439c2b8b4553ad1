"""How long a hopeless solve takes, beside a successful one of the same size."""

from __future__ import annotations

import tempfile
from pathlib import Path

from benchmarks.scale import CGESHEET
from benchmarks.timing import print_table, time_command
from harness import sparse_model

SIZES = ((15, 20), (25, 40), (50, 100), (125, 160), (200, 250))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        header = ["unknowns", "solved, s", "given up, s", "ratio"]
        print_table(header, (_row(*size, Path(folder, "towns.xlsx")) for size in SIZES))


def _row(height: int, width: int, book: Path) -> list[float]:
    seconds = []
    for status in (0, 1):
        sparse_model.write_workbook(height, width, book, is_solvable=not status)
        command = [CGESHEET, "solve", book, "-o", book.with_name("solved.xlsx")]
        seconds.append(time_command(command, 2, status=status).seconds)  # type: ignore[arg-type]
    return [height * width, *seconds, seconds[1] / seconds[0]]


if __name__ == "__main__":
    main()
