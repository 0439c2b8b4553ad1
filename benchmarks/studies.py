"""Studies of CGEMini from the command line, against one `solve` command."""

from __future__ import annotations

import tempfile
from pathlib import Path

from benchmarks.cgemini import BOOK, SHOCK
from benchmarks.scale import CGESHEET
from benchmarks.timing import Argument, Timing, print_table, time_command
from pysolver.studies.worker import available_cores

ELASTICITIES = ["REL=0.3:0.9", "MEL*=0.5:1.5", "ZELD*=0.5:1.5", "CEL=0.5:1.2"]
DRAWS = ["sensitivity", "--set", SHOCK, "--draws", "1000", "--vary", *ELASTICITIES]
# Each with its command, its goal in times one solve, and how often it is run.
STUDIES: dict[str, tuple[list[str], int | str, int]] = {
    "`run`: the 24 scenarios": (["run"], 3, 5),
    f"`sensitivity`: 1,000 draws of 4 elasticities, {available_cores()} cores": (DRAWS, 30, 2),
    "the same with one worker": ([*DRAWS, "--workers", "1"], "", 1),
    "`elasticities` to every import price": (["elasticities", "--to", "PWM", "--each"], "", 3),
    "`decompose` two shocks": (["decompose", "--set", SHOCK, "--set", "TG*=1.05"], "", 3),
    "`sweep` over 101 points": (["sweep", "--over", "PWM*=0.8:1.2:101"], "", 3),
}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:

        def timed(command: list[str], repeats: int) -> Timing:
            files: list[Argument] = [BOOK, "-o", Path(folder, "out.xlsx")]
            return time_command([CGESHEET, command[0], *files, *command[1:]], repeats)

        solve = timed(["solve", "--set", SHOCK], 7)

        def row(title: str, timing: Timing, goal: int | str) -> list[object]:
            ratios = timing.seconds / solve.seconds, timing.cpu_seconds / solve.cpu_seconds
            return [title, timing.seconds, ratios[0], goal, ratios[1]]

        rows = [row("one `solve`", solve, "")]
        for title, (command, goal, repeats) in STUDIES.items():
            rows.append(row(title, timed(command, repeats), goal))
    print_table(["CGEMini", "seconds", "times one solve", "goal", "in processor time"], rows)


if __name__ == "__main__":
    main()
