"""What `sensitivity` gives back."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any
from warnings import catch_warnings

import numpy as np

from pysolver.common.arrays import Flags, Floats
from pysolver.common.display import Displayed
from pysolver.common.wording import counted, remarks
from pysolver.model.changed_cells import ChangedCell, changes_as_json, changes_as_lines
from pysolver.studies.inputs.uncertainty import Uncertain

if TYPE_CHECKING:
    import pandas as pd

STATISTICS = ("central", "mean", "deviation", "lower", "median", "upper")


@dataclass(frozen=True, eq=False)
class Spread:
    """The results in one measure: as levels, or as changes. NaN where there is no solution."""

    central: Floats
    """With no input drawn."""
    draws: Floats
    """By draw and result."""
    swings: Floats
    """By input, its low and its high end, and result; the other inputs are not drawn."""
    interval: float

    @cached_property
    def statistics(self) -> Floats:
        """By result, in the order of `STATISTICS`, over the draws that were solved."""
        shares = [(1 - self.interval) / 2, 0.5, (1 + self.interval) / 2]
        with catch_warnings(action="ignore", category=RuntimeWarning):
            mean, deviation = np.nanmean(self.draws, axis=0), np.nanstd(self.draws, axis=0, ddof=1)
            quantiles = np.nanquantile(self.draws, shares, axis=0)
        return np.column_stack([self.central, mean, deviation, *quantiles])


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivity(Displayed):
    keys: list[str]
    meanings: list[str]
    uncertain: list[Uncertain]
    inputs: Floats
    """What was drawn, by draw and uncertain input."""
    levels: Spread
    changes: Spread
    """From each draw's own benchmark, or baseline."""
    in_percent: Flags
    """For each result, whether its changes are percentages; else they are differences."""
    failures: dict[int, str]
    """The reasons, by the number of the draw, from 0."""
    failed_swings: list[str]
    """The ends of ranges that have no solution."""
    failed_checks: int
    """In how many solved draws one of the workbook's checks fails."""
    seed: int
    setting: str
    """Around what the draws were made, in words."""
    changed: list[ChangedCell]
    """What the scenario, the changes and the swaps did to the inputs."""
    varied: list[ChangedCell]
    """The inputs that the study moves, each with the ends of its range."""
    warnings: list[str]
    """About the workbook, and its solution with no input drawn."""

    @property
    def draws(self) -> int:
        return len(self.inputs)

    @property
    def solved(self) -> int:
        return self.draws - len(self.failures)

    def table(self) -> pd.DataFrame:
        """The statistics of each result's level."""
        return self._frame(self.levels.statistics)

    def change_table(self) -> pd.DataFrame:
        return self._frame(self.changes.statistics)

    def _frame(self, statistics: Floats) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(statistics, pd.Index(self.keys, name="key"), list(STATISTICS))

    def draw_table(self) -> pd.DataFrame:
        """A row for each draw: the inputs, the levels, and the reason if it failed."""
        import pandas as pd

        columns = [*(each.key for each in self.uncertain), *self.keys]
        frame = pd.DataFrame(np.hstack([self.inputs, self.levels.draws]), columns=columns)
        return frame.assign(failure=[self.failures.get(draw, "") for draw in range(self.draws)])

    def _displayed_table(self) -> pd.DataFrame:
        return self.table()

    def summary(self) -> str:
        share = f"{self.solved:,} of " if self.failures else ""
        sample = f"{counted(self.draws, 'draw')} of {counted(len(self.uncertain), 'input')}"
        lines = [f"Solved {share}{sample} (seed {self.seed}), around {self.setting}."]
        lines += [
            *changes_as_lines(self.changed),
            *changes_as_lines(self.varied, "Varied"),
            *remarks(self.warnings, []),
        ]
        if self.failures:
            reason, count = Counter(self.failures.values()).most_common(1)[0]
            which = f"For {count:,} of them: " if count < len(self.failures) else ""
            lines.append(
                f"Warning: {counted(len(self.failures), 'draw')} failed, and the statistics "
                f"describe only the others. {which}{reason}"
            )
        if self.failed_swings:
            lines.append(
                f"Warning: the tornado lacks {', '.join(self.failed_swings)}: no solution."
            )
        if self.failed_checks:
            lines.append(f"Warning: a check fails in {counted(self.failed_checks, 'solved draw')}.")
        return "\n".join(lines)

    def to_json(self) -> dict[str, Any]:
        def measure(spread: Spread, index: int) -> dict[str, Any]:
            swings = zip(self.uncertain, spread.swings[..., index].tolist(), strict=True)
            statistics = dict(zip(STATISTICS, spread.statistics[index].tolist(), strict=True))
            return statistics | {"tornado": {each.key: ends for each, ends in swings}}

        results = {
            key: {
                "level": measure(self.levels, index),
                "change": measure(self.changes, index),
                "unit": "per cent" if self.in_percent[index] else "difference",
            }
            for index, key in enumerate(self.keys)
        }
        names = [each.key for each in self.uncertain]
        failures = [
            {"inputs": dict(zip(names, self.inputs[draw].tolist(), strict=True)), "message": why}
            for draw, why in self.failures.items()
        ]
        counts = {"draws": self.draws, "solved": self.solved, "failed": len(failures)}
        settings = {"seed": self.seed, "interval": self.levels.interval}
        found = {"failed_checks": self.failed_checks, "results": results, "failures": failures}
        cells = {"changed": changes_as_json(self.changed), "varied": changes_as_json(self.varied)}
        return counts | settings | found | cells | {"warnings": self.warnings}
