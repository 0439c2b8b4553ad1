"""What Solver's models come to as equations and bounds. An optimisation problem is refused."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from pysolver.errors import ModelError
from pysolver.keys.lookup import Keys
from pysolver.model.equations import Reader, Term
from pysolver.model.excel_solver.read import Aim, SolverModel

USE_SOLVER = "cgesheet solves only equations: use Solver, or state the first-order conditions."


@dataclass
class Reading:
    terms: list[Term] = field(default_factory=list)
    squares: list[int] = field(default_factory=list)
    """The objectives that are taken as sums of squares, whose minimum must be 0."""
    ignored: list[int] = field(default_factory=list)
    """The objectives that play no part, since the equalities leave no choice."""


def read_as_equations(models: Sequence[SolverModel], reader: Reader, keys: Keys) -> Reading:
    reading = Reading()
    for model in models:
        terms = [term for sides in model.equalities for term in reader.equality_terms(*sides)]
        binding = {(a, b) for a, b, _ in terms if reader.moving[a] or reader.moving[b]}
        objective, is_open = model.objective, len(binding) < len(model.unknowns)
        if objective is not None and reader.moving[objective]:
            squares = reader.squared_terms(objective) if model.aim is Aim.MINIMISE else []
            if not is_open:
                reading.ignored.append(objective)
            elif squares and len(binding) + len(squares) >= len(model.unknowns):
                reading.squares.append(objective)
                terms += squares
            else:
                raise ModelError(
                    f"The Solver model on sheet {model.sheet} is an optimisation problem: it "
                    f"{model.aim.name.lower()}s {keys.describe(objective)}, and its equality "
                    f"constraints ({len(binding):,}) are fewer than its variables "
                    f"({len(model.unknowns):,}). {USE_SOLVER}"
                )
        reading.terms += terms
    return reading
