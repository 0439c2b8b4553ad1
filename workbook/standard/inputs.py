"""What the model needs beyond a SAM: each symbol's default, and the figures that the user gave."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import product

import numpy as np

from pysolver.common.arrays import Flags, Floats
from workbook.accounts.sam import FACTORS, INSTITUTIONS
from workbook.builder import NEGATIVE, NOT_NEGATIVE, ON_OFF, POSITIVE, SHARE, Bounds
from workbook.standard.economy import Economy, K, those


@dataclass(frozen=True)
class Input:
    sets: str
    """Its indices on Algebra, parted by commas."""
    default: float
    meaning: str
    bounds: Bounds | None = NOT_NEGATIVE


# fmt: off
ELASTICITIES = {
    "SIGMAQ": Input("c", 2, "Substitution between imports and home goods"),
    "SIGMAT": Input("c", 2, "Transformation between exports and home sales"),
    "ELASAC": Input("c", 6, "Substitution between the makers of one product", POSITIVE),
    "PRODELAS": Input("a", 0.8, "Substitution between factors"),
    "PRODELAS2": Input("a", 0, "Substitution between value added with energy, and other inputs"),
    "SIGMAVE": Input("a", 0, "Substitution between value added and energy"),
    "SIGMAEN": Input("a", 0, "Substitution between energy goods"),
    "FRISCH": Input("h", -2, "Frisch parameter: minus all spending over spare spending", NEGATIVE),
    "LESELAS1": Input("c,h", 1, "Spending elasticity of a bought good"),
    "LESELAS2": Input("ah,c,h", 1, "Spending elasticity of a home-made good"),
}
DETAIL = {
    "SHRHOME": Input("ah,c,h", 0,
        "Product's share in home consumption from an activity; all 0: as its sales", SHARE),
    "QFBASE": Input("f,a", 0, "Factor use in its own unit, such as workers; 0: in money"),
    "tins01": Input("i", 1, "1 if a closure may move its direct tax rate; 0 exempts it", SHARE),
    "mps01": Input("i", 1, "1 if a closure may move its saving rate; 0 exempts it", SHARE),
    "trshare": Input("h", 0, "Household's share in a transfer that balances the budget"),
}
EMISSIONS = {
    "ENERGY": Input("e", 1, "1 for an energy good, which factors can replace", ON_OFF),
    "CO2A": Input("e,a", 0, "Emissions from an activity's use of the good"),
    "CO2H": Input("e,h", 0, "Emissions from a household's use of the good"),
}
GROWTH = {
    "g": Input("", 0.03, "Growth a period of labour, land, population and given flows", None),
    "d": Input("", 0.05, "Depreciation a period", SHARE),
    "m": Input("", 2, "How strongly new capital follows returns"),
}
# fmt: on
INPUTS = ELASTICITIES | DETAIL | EMISSIONS | GROWTH


@dataclass
class Figures:
    """One symbol, over all the accounts that it could have."""

    axes: list[list[str]]
    values: Floats
    given: Flags = field(init=False)

    def __post_init__(self) -> None:
        self.given = np.zeros(self.values.shape, bool)

    def put(self, index: tuple[int, ...], value: float | Floats) -> None:
        self.values[index], self.given[index] = value, True

    def key(self, name: str, index: tuple[int, ...]) -> str:
        labels = (axis[place] for axis, place in zip(self.axes, index, strict=True))
        return f"{name}[{','.join(labels)}]"

    def by_labels(self, array: np.ndarray) -> dict[tuple[str, ...], float]:
        return dict(zip(product(*self.axes), array.ravel().tolist(), strict=True))


class Inputs(dict[str, Figures]):
    def __init__(self, economy: Economy) -> None:
        self.economy = economy
        goods, activities = economy.of(K.COMMODITY), economy.of(K.ACTIVITY)
        institutions = economy.of(*INSTITUTIONS)
        sets = {"c": goods, "e": goods, "a": activities, "ah": activities, "i": institutions}
        sets |= {"f": economy.of(*FACTORS), "h": economy.of(K.HOUSEHOLD)}
        for name, each in INPUTS.items():
            axes = [sets[index] for index in each.sets.split(",") if index]
            self[name] = Figures(axes, np.full([*map(len, axes)], each.default, float))
        # An enterprise that keeps all it has left could pass a lower saving rate on to nobody.
        spenders = economy.of(K.ACTIVITY, K.COMMODITY, *INSTITUTIONS)
        self["mps01"].values[:] = economy.block(spenders, institutions).any(axis=0)

    @property
    def emitted(self) -> Floats:
        """By commodity."""
        return np.asarray(self["CO2A"].values.sum(axis=1) + self["CO2H"].values.sum(axis=1))

    @property
    def fuels(self) -> list[str]:
        """The goods that emit, or were named as energy goods."""
        energy = self["ENERGY"]
        return those(energy.axes[0], (self.emitted > 0) | (energy.given & (energy.values == 1)))

    @property
    def energy_goods(self) -> list[str]:
        energy = self["ENERGY"]
        return [good for good in those(energy.axes[0], energy.values) if good in self.fuels]

    def purchases(self, name: str) -> Floats:
        """The cells of the SAM that have the symbol's two indices."""
        return self.economy.block(*self[name].axes)
