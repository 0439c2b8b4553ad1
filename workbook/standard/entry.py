"""The standard model for the catalog: on Hungary, or on a user's tables."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from pysolver.common.doors import option
from pysolver.common.paths import FilePath
from pysolver.common.progress import Progress, quiet
from pysolver.common.wording import counted, joined, listed
from pysolver.errors import BadInput
from pysolver.tables import ReadOptions
from workbook.accounts.sam import FACTORS, Account, PreparedSam, prepare_sam
from workbook.builder import Model
from workbook.standard import hungary
from workbook.standard.closures import invests
from workbook.standard.economy import Economy, K
from workbook.standard.inputs import ELASTICITIES, GROWTH, Inputs
from workbook.standard.model import model_of
from workbook.standard.notes_sheets import NOTES
from workbook.standard.obstacles import refuse_obstacles
from workbook.standard.read_emissions import FUEL_SAVING, read_emissions, refuse_unbought
from workbook.standard.read_parameters import read_parameters

_MOST_PERIODS = 100


def standard(
    data: FilePath | None = None,
    mapping: FilePath | None = None,
    imports: FilePath | None = None,
    accounts: FilePath | None = None,
    parameters: FilePath | None = None,
    emissions: FilePath | None = None,
    periods: int | None = None,
    options: ReadOptions | None = None,
    progress: Progress = quiet,
    report: Progress = quiet,
) -> Model:
    """The catalog's builder."""
    if periods is not None and not 1 <= periods <= _MOST_PERIODS:
        raise BadInput(
            f"{option('--periods')} counts the periods after the base year, from 1 to "
            f"{_MOST_PERIODS}. Give none for a static model."
        )
    if data is None:
        sam, place, sources = hungary.prepared(), hungary.PLACE, [hungary.CREDIT]
    else:
        sam = prepare_sam(
            data,
            accounts=accounts,
            mapping=mapping,
            imports=imports,
            options=options,
            progress=progress,
        )
        sam = _named_by_mapping(sam) if mapping else sam
        place, sources = "your own data", [f"Data: {Path(data).name}."]
    economy = Economy(sam)
    refuse_obstacles(economy)
    if periods and not invests(economy):
        raise BadInput(
            f"{sam.source} has no investment, so capital could not grow. Leave out "
            f"{option('--periods')}."
        )
    inputs = Inputs(economy)
    reading = (options or ReadOptions()).for_other_files()
    for path, read in ((emissions, read_emissions), (parameters, read_parameters)):
        if path is not None:
            # The workbook may be passed on, and should not tell where its author keeps her files.
            notes = read(path, reading, inputs)
            economy.remarks += [note.replace(str(path), Path(path).name) for note in notes]
    refuse_unbought(inputs)
    for line in _findings(economy, inputs, periods is not None):
        report(line)
    return model_of(economy, inputs, periods or 0, place, sources)


def _named_by_mapping(sam: PreparedSam) -> PreparedSam:
    """The reader names a group by its members. On a chart, the user's own label says more."""

    def named(account: Account) -> Account:
        if sam.assumptions and account.kind in (K.ACTIVITY, K.COMMODITY):
            return replace(account, name=account.sources[0])
        return replace(account, name="") if len(account.sources) > 1 else account

    return replace(sam, accounts=tuple(map(named, sam.accounts)))


def _findings(economy: Economy, inputs: Inputs, is_dynamic: bool) -> Iterator[str]:
    sam, of = economy.prepared, economy.of
    activities, goods = len(of(K.ACTIVITY)), len(of(K.COMMODITY))
    sizes = [
        f"{activities} activit{'y' if activities == 1 else 'ies'}",
        f"{goods} commodit{'y' if goods == 1 else 'ies'}",
        counted(len(of(*FACTORS)), "factor"),
        counted(len(of(K.HOUSEHOLD)), "household"),
    ]
    gdp = f"{economy.money(economy.gdp)} {sam.unit}".strip()
    yield f"The model has {joined(sizes)}. GDP is {gdp}: compare that with the published figure."
    yield "The sheet Accounts shows the kind of each account, and how to correct it."
    yield from (f"Note: {each}" for each in economy.remarks)
    yield from (f"Assumed: {each}" for each in sam.assumptions)
    idle = [] if inputs.energy_goods else ["SIGMAVE", "SIGMAEN"]
    idle += [] if economy.paid(of(K.HOUSEHOLD), K.ACTIVITY).any() else ["LESELAS2"]
    if assumed := [x for x in ELASTICITIES if x not in idle and not inputs[x].given.any()]:
        yield f"Assumed: {joined(assumed)}. Set them on Data, or with {option('--parameters')}."
    if unused := [x for x in idle if inputs[x].given.any() and x != "LESELAS2"]:
        yield (
            f"Note: without energy goods, {joined(unused)} can have no effect. Name them with "
            f"ENERGY[good] in {option('--parameters')}, or with {option('--emissions')}."
        )
    yield from _on_energy(inputs)
    if not is_dynamic and any(inputs[name].given for name in GROWTH):
        yield f"Note: g, d and m play no part without {option('--periods')}."
    if not sam.adjustments:
        yield "No figure was changed."
        return
    yield f"{counted(len(sam.adjustments), 'change')} to the data, also listed on {NOTES}:"
    sizes = [economy.money(each.size) for each in sam.adjustments]
    for size, each in zip(sizes, sam.adjustments, strict=True):
        yield f"  {size:>{max(map(len, sizes))}}  {each.step}: {each.what}"


def _on_energy(inputs: Inputs) -> Iterator[str]:
    if not inputs.fuels:
        return
    total = inputs.economy.money(float(inputs.emitted.sum()))
    yield f"Emissions are {total}. The energy goods are {listed(inputs.energy_goods) or 'none'}."
    saving = inputs["SIGMAVE"]
    if not saving.values.any():
        yield (
            "Note: with SIGMAVE at 0, activities cannot save fuel, so a carbon tax will seem to "
            f"cut little. Try {FUEL_SAVING} for SIGMAVE and SIGMAEN on Data."
        )
    elif not saving.given.any():
        yield f"Assumed: SIGMAVE is {FUEL_SAVING}, so that activities can save fuel."
