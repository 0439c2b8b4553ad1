"""A re-solve of CGEMini in a `Session`, beside the cold command."""

from __future__ import annotations

import os
import shutil
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.timing import print_table, time_call, time_command

ROUNDS = 9


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as on the command line
    import pysolver
    import workbook

    with tempfile.TemporaryDirectory() as folder:
        book, output = Path(folder, "book.xlsx"), Path(folder, "out.xlsx")
        shutil.copy(workbook.models()[0].path, book)
        session, in_place = pysolver.Session(book), pysolver.Session(shutil.copy(book, output))
        session.solve(dry_run=True)
        in_place.solve()
        command = [Path(sys.executable).with_name("cgesheet"), "solve", book, "--set"]
        elsewhere = Path(folder, "other.xlsx")
        rounds = []
        # In turns, so that other work on the machine slows all alike. No shock comes twice.
        for number in range(ROUNDS):
            factor = 1.02 + number / 1000
            shock = f"PWM*={factor}"
            calls = [
                partial(session.solve, changes=shock, dry_run=True),
                partial(session.solve, changes=f"Data!TXM*={factor}", dry_run=True),
                partial(session.solve, changes=shock, output=elsewhere),
                partial(in_place.solve, changes=f"PWM={factor}"),
            ]
            cold = time_command([*command, shock, "-o", elsewhere], 1).seconds
            rounds.append([cold, *(time_call(call, 1) for call in calls)])
        if len(session.compilations) + len(in_place.compilations) != 2:
            raise RuntimeError("A session has compiled its workbook again.")

    names = [
        "`cgesheet solve`, cold",
        "Session: a changed input, not saved",
        "Session: changed data, which recalibrate, not saved",
        "Session: a changed input, saved as another file",
        "Session: a changed input, saved in place and read again",
    ]
    best = [min(column) for column in zip(*rounds, strict=True)]
    rows = ([name, each, best[0] / each] for name, each in zip(names, best, strict=True))
    print_table([f"CGEMini, best of {ROUNDS}", "Seconds", "Times faster"], rows)


if __name__ == "__main__":
    main()
