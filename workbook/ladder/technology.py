"""The three ways to make value added from labour and capital."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from workbook.builder import NOT_NEGATIVE, POSITIVE, SHARE, Model
from workbook.ladder.rung import Rung

ALPHA = (0.5352, 0.4909, 0.6498)
TFP = (1.0644, 2.1003, 1.4928)


@dataclass(frozen=True)
class Technology:
    """In its formulas {w} is the wage, {c} the unit cost, and {m} the producer's indices."""

    declare_data: Callable[[Model], None]
    cost: str
    labour: str
    capital: str
    numbers: tuple[str, str, str]
    """Of the thesis' equations for the cost and the two demands."""
    cost_in_words: str
    demand_in_words: str
    improvement: Mapping[str, str]
    """The changes that make industry more productive."""
    limit: tuple[str, str] | None = None
    """Where the cost formula breaks down, and what holds there."""
    rigid: bool = False
    """Firms cannot substitute, so a factor may be left over at any price."""


def declare_firms(
    m: Rung, technology: Technology, cost: str, meaning: str, *, regional: bool = False
) -> None:
    """The unit cost, under the name `cost`, and the demands for labour and capital."""
    at, wage = ("i,m", "w[i]") if regional else ("m", "w")

    def spell(text: str) -> str:
        return text.format(w=wage, c=f"{cost}[{at}]", m=at)

    number, *numbers = technology.numbers
    limit = technology.limit
    m.explicit(
        number,
        "COST",
        "Cost of labour and capital",
        spell("{c} = " + technology.cost),
        meaning,
        note=technology.cost_in_words,
        limit=limit and (limit[0], spell(limit[1])),
    )
    demands = (("L", "labour", technology.labour), ("K", "capital", technology.capital))
    for number, (symbol, factor, formula) in zip(numbers, demands, strict=True):
        m.explicit(
            number,
            factor.upper(),
            f"Demand for {factor}",
            f"{symbol}[{at}] = {spell(formula)}",
            f"{factor.capitalize()} employed",
            note=technology.demand_in_words.format(factor),
        )


def declare_alpha(m: Model) -> None:
    meaning = "Labour's share of value added"
    m.data("alpha[m]", meaning, ALPHA, unit="share", origin="Table 4-6", bounds=SHARE, shock=True)


def _fixed_data(m: Model) -> None:
    for name, meaning, values in (
        ("d_L[m]", "Labour per unit of output", (0.89, 0.41, 0.76)),
        ("d_K[m]", "Capital per unit of output", (1.00, 0.55, 0.53)),
    ):
        m.data(
            name, meaning, values, unit="ratio", origin="Table 4-1", bounds=NOT_NEGATIVE, shock=True
        )


def _cobb_douglas_data(m: Model) -> None:
    declare_alpha(m)
    meaning = "Total factor productivity"
    m.data("TFP[m]", meaning, TFP, unit="factor", origin="Table 4-6", bounds=POSITIVE, shock=True)


def _ces_data(m: Model) -> None:
    origin = "Table 4-7"
    for name, meaning, values in (
        ("gamma_L[m]", "Weight of labour, with the scale factor", (0.48, 0.63, 1.02)),
        ("gamma_K[m]", "Weight of capital, with the scale factor", (0.52, 0.77, 0.36)),
    ):
        m.data(name, meaning, values, unit="factor", origin=origin, bounds=POSITIVE, shock=True)
    meaning, values = "Elasticity of substitution between them", (0.97, 0.65, 0.55)
    m.data("sigma[m]", meaning, values, unit="elasticity", origin=origin, bounds=POSITIVE)
    m.check(
        "Where sigma is 1, gamma_L and gamma_K add up to 1: otherwise the CES has no limit there",
        "SUM(m, (ABS(sigma[m] - 1) < 1e-6) * (ABS(gamma_L[m] + gamma_K[m] - 1) > 1e-9)) = 0",
    )


FIXED = Technology(
    _fixed_data,
    cost="{w} * d_L[m] + r * d_K[m]",
    labour="d_L[m] * Y[{m}]",
    capital="d_K[m] * Y[{m}]",
    numbers=("4-9", "4-2", "4-2"),
    cost_in_words="What the labour and capital in one unit of output cost.",
    demand_in_words="Each unit of output takes the same {}, whatever it costs.",
    improvement={"d_L[ind]": "*0.95", "d_K[ind]": "*0.95"},
    rigid=True,
)
COBB_DOUGLAS = Technology(
    _cobb_douglas_data,
    cost="({w} / alpha[m])^alpha[m] * (r / (1 - alpha[m]))^(1 - alpha[m]) / TFP[{m}]",
    labour="alpha[m] * {c} * Y[{m}] / {w}",
    capital="(1 - alpha[m]) * {c} * Y[{m}] / r",
    numbers=("4-19", "4-20", "4-21"),
    cost_in_words="The least cost of one unit of output, when Y = TFP * L^alpha * K^(1 - alpha).",
    demand_in_words="A fixed share of value added pays for {}.",
    improvement={"TFP[ind]": "*1.05"},
    limit=("alpha[m] * (1 - alpha[m]) = 0", "IF(alpha[m] = 1, {w}, r) / TFP[{m}]"),
)
COBB_DOUGLAS_VALUE_ADDED = replace(COBB_DOUGLAS, numbers=("4-26", "4-24", "4-25"))
CES = Technology(
    _ces_data,
    cost="(gamma_L[m]^sigma[m] * {w}^(1 - sigma[m]) + gamma_K[m]^sigma[m] * r^(1 - sigma[m]))"
    "^(1 / (1 - sigma[m]))",
    labour="Y[{m}] * (gamma_L[m] * {c} / {w})^sigma[m]",
    capital="Y[{m}] * (gamma_K[m] * {c} / r)^sigma[m]",
    numbers=("4-30", "4-31", "4-31"),
    cost_in_words="The least cost of one unit of output, when Y = (gamma_L * L^-rho + gamma_K * "
    "K^-rho)^(-1/rho) and sigma = 1/(1 + rho). At sigma = 1 it is Cobb-Douglas, if the weights "
    "add up to 1.",
    demand_in_words="If {} grows 1% dearer against the unit cost, a unit takes sigma% less of it.",
    # With sigma below 1, a lower weight raises output.
    improvement={"gamma_L[ind]": "*0.973", "gamma_K[ind]": "*0.973"},
    limit=(
        "ABS(sigma[m] - 1) < 1e-6",
        "IF(ABS(gamma_L[m] + gamma_K[m] - 1) > 1e-9, NA(), "
        "({w} / gamma_L[m])^gamma_L[m] * (r / gamma_K[m])^gamma_K[m])",
    ),
)
