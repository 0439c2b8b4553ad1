"""Prepared SAMs that the model still cannot reproduce, refused by name."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pysolver.common.doors import option
from pysolver.common.wording import listed
from pysolver.errors import BadInput
from workbook.accounts.sam import FACTORS, INSTITUTIONS, MARGINS
from workbook.accounts.sam.netting import NO_HOME_SALES
from workbook.standard.economy import Economy, K, those

_Fault = tuple[list[str], np.ndarray, str]
"""Some accounts, which of them have it, and what it is."""


def refuse_obstacles(economy: Economy) -> None:
    faults = [
        f"  {listed(names)}: {fault}."
        for labels, flags, fault in (*_of_production(economy), *_of_incomes(economy))
        if (names := those(labels, flags))
    ]
    if faults:
        opening = f"The model cannot reproduce {economy.prepared.source}:"
        advice = (
            f"Correct the SAM, give the right kinds with {option('--accounts')}, or join each to a "
            f"like account with {option('--mapping')}."
        )
        raise BadInput("\n".join([opening, *faults, advice]))


def _of_production(economy: Economy) -> Iterator[_Fault]:
    paid, received = economy.paid, economy.received
    goods, activities, margins = (
        economy.of(K.COMMODITY),
        economy.of(K.ACTIVITY),
        economy.of(*MARGINS),
    )
    made, exports = paid(goods, K.ACTIVITY), received(goods, K.WORLD)
    home_sales = made - exports + paid(goods, K.TAX_EXPORT, K.MARGIN_EXPORT)
    is_sold = (home_sales > NO_HOME_SALES * made) | (paid(goods, K.WORLD) > 0)
    buyers = [label for label in economy.labels if label not in economy.of(K.WORLD)]
    is_bought = economy.block(goods, buyers).any(axis=1)
    yield goods, is_bought & ~is_sold, "bought at home, but all of it is exported"
    yield goods, is_sold & (paid(goods, *K) <= exports), "its subsidies exceed its home market"
    yield margins, paid(margins, K.COMMODITY) == 0, "its margins add up to 0"
    wages, tax = paid(activities, *FACTORS), paid(activities, K.TAX_VALUE_ADDED)
    yield activities, wages + paid(activities, K.COMMODITY) <= 0, "pays for no input or factor"
    unearned = (tax != 0) & ((wages <= 0) | (wages + tax <= 0))
    yield activities, unearned, "has a tax on value added, but no value added"


def _of_incomes(economy: Economy) -> Iterator[_Fault]:
    paid, received = economy.paid, economy.received
    factors, institutions = economy.of(*FACTORS), economy.of(*INSTITUTIONS)
    yield factors, received(factors, K.ACTIVITY) <= 0, "no activity employs it"
    owned = paid(factors, *INSTITUTIONS, K.GOVERNMENT)
    yield factors, owned == 0, "pays no household, enterprise or government"
    spends = economy.block(economy.labels, institutions).any(axis=0)
    yield institutions, spends & (received(institutions, *K) == 0), "spends, but has no net income"
    households = economy.of(K.HOUSEHOLD)
    consumes = paid(households, K.COMMODITY, K.ACTIVITY) > 0
    yield households, ~consumes, "consumes nothing, so it may be an enterprise"
