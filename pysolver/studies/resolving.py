"""Solve one model again and again."""

from __future__ import annotations

from pysolver.model.model import Model
from pysolver.model.solving import Verdict, solve_model


class Resolver:
    def __init__(self, model: Model) -> None:
        self.model = model

    def solve(self) -> Verdict:
        return solve_model(self.model)
