"""Add up the products of an input-output table to sectors."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Floats
from workbook.accounts.io_table import Accounts, Log
from workbook.accounts.mapping import Mapping


def aggregate(a: Accounts, mapping: Mapping, log: Log) -> Accounts:
    """Products that the mapping lacks are left out."""
    members = [[p for p in a.products if mapping.sector_of.get(p) == s] for s in mapping.sectors]
    adder = np.array([np.isin(a.products, each) for each in members], dtype=float)

    def by_user(flows: Floats) -> Floats:
        return np.concatenate([flows[..., : a.size] @ adder.T, flows[..., a.size :]], axis=-1)

    def optional(values: Floats | None) -> Floats | None:
        return None if values is None else adder @ values

    energy = mapping.energy
    if energy is None:
        supply = a.output + a.imports
        mostly = adder @ (supply * np.isin(a.products, a.energy)) > adder @ supply / 2
        energy = tuple(s for s, is_energy in zip(mapping.sectors, mostly, strict=True) if is_energy)
        if any(0 < len(set(each) & set(a.energy)) < len(each) for each in members):
            log.assume("Energy sectors", "Those in which energy goods are over half of supply.")
    else:
        log.assumptions = [each for each in log.assumptions if "(EN)" not in each[0]]
    described = dict(zip(a.products, a.descriptions, strict=True))
    return Accounts(
        products=mapping.sectors,
        descriptions=tuple(
            described[sector] if each == [sector] else ", ".join(each)
            for sector, each in zip(mapping.sectors, members, strict=True)
        ),
        energy=energy,
        groups=a.groups,
        uses=by_user(adder @ a.uses),
        product_taxes=by_user(a.product_taxes),
        imports=adder @ a.imports,
        output=adder @ a.output,
        wages=a.wages @ adder.T,
        contributions=adder @ a.contributions,
        production_taxes=adder @ a.production_taxes,
        surplus=adder @ a.surplus,
        imported=None if a.imported is None else by_user(adder @ a.imported),
        depreciation=optional(a.depreciation),
        employment=optional(a.employment),
        capital=optional(a.capital),
    )
