"""What a solution says of its objective and its constraints."""

from __future__ import annotations

from dataclasses import dataclass, field
from textwrap import shorten
from typing import Any

from pysolver.book.address import Cell

_LONGEST_LABEL = 40


@dataclass(frozen=True)
class Binding:
    """A constraint that holds with equality."""

    key: str
    cell: Cell
    label: str
    relation: str
    limit: float
    shadow_price: float | None
    """The change of the objective for one unit more of the limit. None if it is not known."""

    def __str__(self) -> str:
        label = shorten(self.label, _LONGEST_LABEL, placeholder="...")
        name = self.key if self.key != str(self.cell) else label
        place = f"{name} ({self.cell})" if name else self.key
        price = "" if self.shadow_price is None else f", shadow price {self.shadow_price:.6g}"
        return f"{place} {self.relation} {self.limit:.10g}{price}"


@dataclass(frozen=True)
class Optimum:
    key: str
    """Of the objective."""
    value: float
    proof: str
    """ "global", "local", or "unproven" for the best point that was found."""
    binding: list[Binding] = field(default_factory=list)
    """Those with a shadow price come first."""
    reduced_costs: dict[str, float] = field(default_factory=dict)
    """For a variable held by the sign option or its range: the objective's change for one unit."""

    @property
    def shadow_prices(self) -> dict[str, float]:
        """By the key of a constraint's left side."""
        prices: dict[str, float] = {}
        for each in self.binding:
            if each.shadow_price is not None:
                prices[each.key] = prices.get(each.key, 0.0) + each.shadow_price
        return prices

    def lines(self, most: int) -> list[str]:
        if not (self.binding and most):
            return []
        rest = len(self.binding) - most
        more = [f"  and {rest:,} more"] if rest > 0 else []
        return ["Binding constraints:", *(f"  {each}" for each in self.binding[:most]), *more]

    def to_json(self) -> dict[str, Any]:
        binding = [
            {
                "key": each.key,
                "address": str(each.cell),
                "relation": each.relation,
                "limit": each.limit,
                "shadow_price": each.shadow_price,
            }
            for each in self.binding
        ]
        return {
            "objective": self.value,
            "objective_key": self.key,
            "optimum": self.proof,
            "binding": binding,
            "shadow_prices": self.shadow_prices,
            "reduced_costs": self.reduced_costs,
        }
