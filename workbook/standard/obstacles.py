"""Balanced SAMs that the model still cannot reproduce, refused by name."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pysolver.common.doors import option
from pysolver.errors import BadInput
from pysolver.tables.labels import listed
from workbook.accounts.sam import FACTORS, INSTITUTIONS, MARGINS
from workbook.standard.economy import Economy, K, those

NO_HOME_SALES = 1e-6
"""Home sales below this share of output count as none."""


def refuse_obstacles(economy: Economy) -> None:
    source = economy.prepared.source
    for what, kinds in (
        ("activity", [K.ACTIVITY]),
        ("commodity", [K.COMMODITY]),
        ("factor", FACTORS),
        ("household", [K.HOUSEHOLD]),
    ):
        if not economy.of(*kinds):
            raise BadInput(
                f"{source} has no {what}, and the model needs one. If an account was taken for "
                f"another kind, give its kind with {option('--accounts')}."
            )
    faults = [
        f"{listed(names)}: {fault}."
        for labels, flags, fault in (*_of_commodities(economy), *_of_incomes(economy))
        if (names := those(labels, flags))
    ]
    if faults:
        advice = f"Correct the SAM, or join each to a like account with {option('--mapping')}."
        raise BadInput("\n".join([f"The model cannot reproduce {source}.", *faults, advice]))


def _of_commodities(economy: Economy) -> Iterator[tuple[list[str], np.ndarray, str]]:
    goods = economy.of(K.COMMODITY)

    def pays(*kinds: K) -> np.ndarray:
        return np.asarray(economy.block(economy.of(*kinds), goods).any(axis=0))

    made, exports = economy.paid(goods, K.ACTIVITY), economy.received(goods, K.WORLD)
    net_exports = exports - economy.paid(goods, K.TAX_EXPORT, K.MARGIN_EXPORT)
    at_home, imported = made - net_exports > NO_HOME_SALES * made, pays(K.WORLD)
    buyers = economy.of(K.ACTIVITY, K.HOUSEHOLD, K.GOVERNMENT, K.SAVING, K.STOCKS, *MARGINS)
    used = economy.block(goods, buyers).any(axis=1) | pays(K.TAX_SALES, K.MARGIN)
    yield (
        goods,
        used & ~at_home & ~imported,
        "is bought or taxed at home, but all of it is exported",
    )
    yield goods, pays(K.MARGIN_DOMESTIC) & ~at_home, "has a margin on home sales, but no such sales"
    on_imports = pays(K.MARGIN_IMPORT, K.TAX_IMPORT)
    yield goods, on_imports & ~imported, "has a tariff or a margin on imports, but no imports"
    on_exports = pays(K.MARGIN_EXPORT, K.TAX_EXPORT)
    yield goods, on_exports & (net_exports <= 0), "its exports do not cover their tax and margins"
    supply = economy.paid(goods, *K) - exports
    yield goods, (at_home | imported) & (supply <= 0), "its subsidies exceed its home market"
    margins = economy.of(*MARGINS)
    yield margins, economy.paid(margins, K.COMMODITY) == 0, "its margins add up to 0"


def _of_incomes(economy: Economy) -> Iterator[tuple[list[str], np.ndarray, str]]:
    activities, factors = economy.of(K.ACTIVITY), economy.of(*FACTORS)
    sales, wages = economy.received(activities, K.COMMODITY), economy.paid(activities, *FACTORS)
    yield activities, sales <= 0, "sells no commodity"
    costs = wages + economy.paid(activities, K.COMMODITY)
    yield activities, costs <= 0, "pays for neither inputs nor factors"
    tax = economy.paid(activities, K.TAX_VALUE_ADDED)
    unearned = (tax != 0) & ((wages <= 0) | (wages + tax <= 0))
    yield activities, unearned, "has a tax on value added, but no value added"
    yield factors, economy.received(factors, K.ACTIVITY) <= 0, "no activity employs it"
    owned = economy.paid(factors, *INSTITUTIONS, K.GOVERNMENT)
    yield factors, owned == 0, "pays no household, enterprise or government"
    institutions = economy.of(*INSTITUTIONS)
    idle = (economy.received(institutions, *K) == 0) & economy.block(
        economy.labels, institutions
    ).any(axis=0)
    yield institutions, idle, "spends, but has no income after its transfers are netted"
    households = economy.of(K.HOUSEHOLD)
    consumes = economy.paid(households, K.COMMODITY, K.ACTIVITY) > 0
    yield households, ~consumes, "consumes nothing, so it may be an enterprise"
