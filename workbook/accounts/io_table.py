"""An input-output table at basic prices, and the record of what was done to it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pysolver.common.arrays import Floats

# The last columns of `Accounts.uses`.
TOURISTS, GOVERNMENT, INVESTMENT, STOCKS, EXPORTS = range(-5, 0)
FINAL_USES = ("Tourists", "Government consumption", "Investment", "Change in stocks", "Exports")


@dataclass
class Accounts:
    products: tuple[str, ...]
    descriptions: tuple[str, ...]
    """Each product's name, or what it was aggregated from. May be empty strings."""
    energy: tuple[str, ...]
    groups: tuple[str, ...]
    uses: Floats
    """Home and imported products (down) by sector, household group and `FINAL_USES` (across)."""
    product_taxes: Floats
    """Paid by each column of `uses`."""
    imports: Floats
    output: Floats
    wages: Floats
    """Household group (down) by sector (across)."""
    contributions: Floats
    production_taxes: Floats
    surplus: Floats
    """Gross, with mixed income."""
    imported: Floats | None = None
    """The imported part of `uses`, where it is known."""
    depreciation: Floats | None = None
    employment: Floats | None = None
    capital: Floats | None = None

    @property
    def size(self) -> int:
        return len(self.products)

    @property
    def households(self) -> slice:
        """Their columns in `uses`."""
        return slice(self.size, TOURISTS)

    @property
    def users(self) -> tuple[str, ...]:
        return (*self.products, *self.groups, *FINAL_USES)

    @property
    def use_gaps(self) -> Floats:
        """Supply less use."""
        return np.asarray(self.output + self.imports - self.uses.sum(axis=1))

    @property
    def cost_gaps(self) -> Floats:
        """Output less costs."""
        inputs = (self.uses.sum(axis=0) + self.product_taxes)[: self.size]
        labour = self.wages.sum(axis=0) + self.contributions
        return np.asarray(self.output - inputs - labour - self.production_taxes - self.surplus)

    @property
    def value_added(self) -> Floats:
        labour = self.wages.sum(axis=0) + self.contributions
        return np.asarray(labour + self.production_taxes + self.surplus)

    @property
    def gdp(self) -> float:
        """At market prices, from the incomes."""
        return float(self.value_added.sum() + self.product_taxes.sum())

    @property
    def noise(self) -> float:
        """An amount that can only be the rounding of our own arithmetic."""
        return 1e-13 * float(np.abs(self.output).sum())


class Adjustment(NamedTuple):
    item: str
    figure: str
    before: float
    after: float


@dataclass
class Log:
    reading: list[str] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)
    """Those of `reading` that the user should see at once."""
    changes: dict[tuple[str, str], list[Adjustment]] = field(default_factory=dict)
    """By the kind of change and its explanation."""
    assumptions: list[tuple[str, str]] = field(default_factory=list)
    """What about, and what was assumed."""

    def change(self, kind: tuple[str, str], item: str, figure: str, old: float, new: float) -> None:
        self.changes.setdefault(kind, []).append(Adjustment(item, figure, float(old), float(new)))

    def assume(self, subject: str, text: str) -> None:
        self.assumptions.append((subject, text))


def shares(amounts: Floats, axis: int = 0) -> Floats:
    """Each amount over the sum along `axis`; equal shares where that is 0."""
    total = amounts.sum(axis=axis, keepdims=True)
    equal = np.full(amounts.shape, 1 / amounts.shape[axis])
    return np.asarray(np.divide(amounts, total, out=equal, where=total != 0))


def ratio(top: Floats, bottom: Floats) -> Floats:
    """0 where `bottom` is."""
    return np.asarray(np.divide(top, bottom, out=np.zeros(np.shape(top)), where=bottom != 0))
