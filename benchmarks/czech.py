"""The Czech model: all shipped scenarios and years against one solve."""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import workbook
from benchmarks.timing import print_table, time_command

CGESHEET = Path(sys.executable).with_name("cgesheet")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        book, out = Path(folder, "czech.xlsx"), Path(folder, "out.xlsx")
        workbook.new("czech-agriculture", book)
        # A small shock, since a hard one would slow the yardstick down.
        solve = time_command([CGESHEET, "solve", book, "-o", out, "--set", "TOPUP=0"])
        run = time_command([CGESHEET, "run", book, "-o", out])
    print_table(
        ["Case", "Seconds", "CPU seconds", "Ratio", "CPU ratio", "Aim"],
        [
            ["`solve`, one year without top-ups", solve.seconds, solve.cpu_seconds, "", "", ""],
            [
                "`run`, all scenarios and years",
                *(run.seconds, run.cpu_seconds),
                *(run.seconds / solve.seconds, run.cpu_seconds / solve.cpu_seconds),
                "at most 5",
            ],
        ],
    )


if __name__ == "__main__":
    main()
