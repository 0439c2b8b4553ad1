"""Solve draws. A draw's result depends on the job and its own numbers, and on nothing before it."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from pysolver.book.snapshot import Snapshot
from pysolver.common.arrays import NO_INDICES, Floats
from pysolver.common.doors import Door, current_door
from pysolver.diagnosis.checks import failed_checks
from pysolver.errors import BadInput, CgesheetError
from pysolver.model.changed_cells import ChangedCell
from pysolver.studies.experiment import Experiment, Setup
from pysolver.studies.inputs.cells import Entry
from pysolver.studies.inputs.uncertainty import Uncertain
from pysolver.studies.shocks import Setting, is_gradual, on_data


@dataclass(frozen=True)
class Job:
    """All that a worker needs, as plain data."""

    snapshot: Snapshot
    setup: Setup
    uncertain: list[Uncertain]
    of: list[str]
    door: Door = field(default_factory=current_door)

    def solver(self) -> Drawer:
        return Drawer(self)


@dataclass(frozen=True)
class Drawn:
    levels: Floats
    reference: Floats
    """The draw's own benchmark, or baseline."""
    failure: str = ""
    checks_fail: bool = False


class Drawer:
    def __init__(self, job: Job, experiment: Experiment | None = None) -> None:
        """Solves the book with no input drawn, or raises `NoSolution`."""
        self.experiment = experiment = experiment or Experiment(job.snapshot, job.setup)
        self.model = model = experiment.model
        self.results = experiment.report(job.of)
        self._uncertain = job.uncertain
        self._inputs = [experiment.inputs(each.key) for each in job.uncertain]
        for each, inputs in zip(job.uncertain, self._inputs, strict=True):
            is_number = all(isinstance(model.value(node), float) for node in inputs.tolist())
            if not (is_number and is_gradual(model, inputs, Entry(1.0))):
                raise BadInput(f"{each.key} is a switch or text, so it cannot be drawn.")
        # What defines the economy is drawn before the scenario; the size of a shock, after it.
        self._is_early = [experiment.defines_benchmark(inputs) for inputs in self._inputs]
        self._recalibrations = [each for each in experiment.changes if on_data(model, each[0])]
        experiment.changes = [each for each in experiment.changes if not on_data(model, each[0])]
        self._start: Floats | None = None
        self.central = self._solve(np.full(len(self._inputs), np.nan))
        self._start = model.numbers(model.unknowns)
        experiment.resolver.freeze()
        model.only_multiplied |= {each.key for each in job.uncertain if each.multiplies}

    def changed_cells(self) -> list[ChangedCell]:
        """Before any draw."""
        recalibrated = np.concatenate([NO_INDICES, *(own for own, _ in self._recalibrations)])
        return self.model.changed_cells(recalibrated) + self.experiment.changed_cells(
            [recalibrated]
        )

    def varied_cells(self, sample: Floats) -> list[ChangedCell]:
        """Before any draw: each cell's lowest and highest value in the sample."""
        model, varied = self.model, []
        for each, inputs, drawn in zip(self._uncertain, self._inputs, sample.T, strict=True):
            for node, level in zip(inputs.tolist(), model.numbers(inputs).tolist(), strict=True):
                ends = (
                    float(end) * (level if each.multiplies else 1)
                    for end in (drawn.min(), drawn.max())
                )
                varied.append(ChangedCell(model.keys.key(node), model.cell(node), *ends))
        return varied

    def solve(self, draws: Floats) -> list[Drawn]:
        """By draw and input; NaN leaves an input as it is."""
        return [self._attempt(draw) for draw in draws]

    def _attempt(self, draw: Floats) -> Drawn:
        try:
            return self._solve(draw)
        except CgesheetError as error:
            nothing = np.full(len(self.results.keys), np.nan)
            return Drawn(nothing, nothing, str(error) or "No solution.")

    def _solve(self, draw: Floats) -> Drawn:
        experiment, early, late = self.experiment, list(self._recalibrations), list[Setting]()
        for place, number in enumerate(draw.tolist()):
            if not math.isnan(number):
                setting = self._inputs[place], Entry(number, self._uncertain[place].multiplies)
                (early if self._is_early[place] else late).append(setting)
        experiment.begin(early)
        reference = experiment.reference(self.results.nodes, late)
        experiment.solve(late, self._start)
        levels = self.model.numbers(self.results.nodes)
        return Drawn(levels, reference, checks_fail=bool(len(failed_checks(self.model))))
