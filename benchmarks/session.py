"""A re-solve in a `Session`, beside the cold command: of CGEMini, or of a book that is given."""

from __future__ import annotations

import argparse
import os
import shutil
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.timing import print_table, time_call, time_command


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as on the command line
    import pysolver
    import workbook

    parser = argparse.ArgumentParser(prog="python -m benchmarks.session", description=__doc__)
    parser.add_argument("book", nargs="?", type=Path, default=workbook.models()[0].path)
    parser.add_argument("--input", default="PWM", help="the key of an input to multiply")
    parser.add_argument("--data", default="Data!TXM", help="the key of some data to multiply")
    parser.add_argument("--rounds", type=int, default=9)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        book, output = Path(folder, "book.xlsx"), Path(folder, "out.xlsx")
        shutil.copy(given.book, book)
        session, in_place = pysolver.Session(book), pysolver.Session(shutil.copy(book, output))
        session.solve(dry_run=True)
        in_place.solve()
        command = [Path(sys.executable).with_name("cgesheet"), "solve", book, "--set"]
        elsewhere = Path(folder, "other.xlsx")
        rounds = []
        # In turns, so that other work on the machine slows all alike. No shock comes twice.
        for number in range(given.rounds):
            factor = 1.02 + number / 1000
            shock = f"{given.input}*={factor}"
            calls = [
                partial(session.solve, changes=shock, dry_run=True),
                partial(session.solve, changes=f"{given.data}*={factor}", dry_run=True),
                partial(session.solve, changes=shock, output=elsewhere),
                partial(in_place.solve, changes=f"{given.input}={factor}"),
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
    print_table([f"{given.book.stem}, best of {given.rounds}", "Seconds", "Times faster"], rows)


if __name__ == "__main__":
    main()
