"""What Solver's models come to as equations, if they leave their objective no choice."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from pysolver.errors import ModelError
from pysolver.model.equations import Reader, Term
from pysolver.model.excel_solver.read import SolverModel


class Optimises(ModelError):
    """Equations are needed, and the model is an optimisation problem."""

    def __init__(self, sheet: str) -> None:
        super().__init__(
            f"The Solver model on sheet {sheet} is an optimisation problem, and this needs a model "
            "of equations. Solve it as it is, or state its first-order conditions under the names "
            "Variables and Residuals."
        )


@dataclass
class Reading:
    terms: list[Term] = field(default_factory=list)
    squares: list[int] = field(default_factory=list)
    """The objectives that are taken as sums of squares, with a minimum of 0."""
    ignored: list[int] = field(default_factory=list)
    """The objectives that play no part, since the equalities leave no choice."""


def read_as_equations(models: Sequence[SolverModel], reader: Reader) -> Reading:
    reading = Reading()
    for model in models:
        programme = model.programme
        if len(programme.whole):
            raise Optimises(model.sheet)
        terms = [term for sides in model.equalities for term in reader.equality_terms(*sides)]
        binding = {(a, b) for a, b, _ in terms if reader.moving[a] or reader.moving[b]}
        objective, wanting = programme.objective, len(programme.variables) - len(binding)
        if reader.moving[objective]:
            squares = [] if programme.maximises else reader.squared_terms(objective)
            if wanting <= 0:
                reading.ignored.append(objective)
            elif len(squares) >= wanting:
                reading.squares.append(objective)
                terms += squares
            else:
                raise Optimises(model.sheet)
        reading.terms += terms
    return reading
