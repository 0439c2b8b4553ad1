"""Read a table of keys and values, in which a later line wins."""

from __future__ import annotations

import re

import numpy as np

from pysolver.book.results import Bounds, advice_on
from pysolver.common.paths import FilePath
from pysolver.common.wording import suggestion
from pysolver.errors import BadInput
from pysolver.tables import Labels, ReadOptions, Record, read_records
from pysolver.tables.labels import loose
from workbook.standard.economy import K, those
from workbook.standard.inputs import INPUTS, Inputs

_COLUMNS = {"key": ("symbol", "parameter", "name"), "value": ()}
_KEY = re.compile(r"(\w+)\s*(?:[\[(](.*)[\])])?")
_INDEX_HEADING = re.compile(
    r"(index|indices|element|set|label|code|account|sector|good|product|commodit(y|ies)"
    r"|activit(y|ies)|factor|household)s? ?\d?"
)
_SETS = {"a": "activity", "c": "commodity", "f": "factor", "h": "household"}
_SETS |= {"ah": "activity", "e": "commodity", "i": "household or enterprise"}
_BOUNDS = {"FRISCH": Bounds(high=-1), "g": Bounds(-0.5, 0.5)}
_ROUNDED_SHARES = 0.02


def read_parameters(path: FilePath, options: ReadOptions, inputs: Inputs) -> list[str]:
    """Put the figures into `inputs`, and give the notes on the reading."""
    records = read_records(path, _COLUMNS, options)
    records.refuse_other_figures(_COLUMNS)
    if not len(records):
        raise BadInput(
            f"{records.grid.name} has no line below its header. Add one such as SIGMAQ,3."
        )
    labels = {name: [Labels(axis) for axis in each.axes] for name, each in inputs.items()}
    for record in records:
        name, elements = _symbol(record)
        sets, where = INPUTS[name].sets.split(","), record.where("key")
        if len(elements) > len(labels[name]):
            form = f"{name}[{', '.join(map(_SETS.__getitem__, sets))}]" if labels[name] else name
            raise BadInput(f"{where}: {record.text('key')} has too many indices. Write {form}.")
        _refuse_index_beside(record, name, labels[name][len(elements) :], elements)
        index = tuple(
            axis.index(element, _SETS[own], where)
            for element, axis, own in zip(elements, labels[name], sets, strict=False)
        )
        inputs[name].put(index, _value(record, name))
    if fault := _home_shares(inputs) or _factor_use(inputs) or _weights(inputs):
        raise BadInput(f"{records.grid.name}: {fault}")
    return records.notes


def _symbol(record: Record) -> tuple[str, list[str]]:
    text, names = record.text("key"), {name.casefold(): name for name in INPUTS}
    match = _KEY.fullmatch(text)
    if not match:
        raise BadInput(
            f"{record.where('key')}: {text!r} is not a key such as SIGMAQ or SIGMAQ[good]. "
            "In a CSV file, a key with a comma needs quotation marks."
        )
    if match[1].casefold() not in names:
        hint = suggestion(match[1], INPUTS)
        raise BadInput(
            f"{record.where('key')}: {match[1]} cannot be given here.{hint} "
            f"The symbols are {', '.join(INPUTS)}. Tax rates come from the SAM; shocks and "
            "closures go on the sheet Scenarios."
        )
    elements = [each.strip(" '\"") for each in re.split("[,;]", match[2])] if match[2] else []
    return names[match[1].casefold()], elements


def _refuse_index_beside(
    record: Record, name: str, open_axes: list[Labels], elements: list[str]
) -> None:
    """An element in a column of its own would be passed over, and the value would go to all."""
    table = record.table
    own = {table.position(column) for column in _COLUMNS}
    for j in range(len(table.grid.column_numbers)) if open_axes else ():
        text = table.grid.text(record.grid_row, j)
        if j in own or loose(text) in ("", "all", "*", *map(loose, elements)):
            continue
        is_headed = any(
            table.position(heading) == j and _INDEX_HEADING.fullmatch(loose(heading))
            for heading in table.headings
        )
        parts = [part.strip() for part in re.split("[,;]", text)]
        if (is_headed and not elements) or any(
            axis.find(part) is not None for axis in open_axes for part in parts
        ):
            raise BadInput(
                f"{table.grid.where(record.grid_row, j)}: {text!r} would be ignored, so that the "
                f"value would go to every element of {record.text('key')}. Put it in the key, as "
                f"in {name}[{','.join([*elements, text])}]. If it is only a remark, delete it."
            )


def _value(record: Record, name: str) -> float:
    value, bounds = record.number("value"), _BOUNDS.get(name) or INPUTS[name].bounds
    assert bounds is not None
    low = -np.inf if bounds.low is None else bounds.low
    high = np.inf if bounds.high is None else bounds.high
    is_end = value in (low, high)
    if not low <= value <= high or (bounds.strict and is_end) or (bounds.ends_only and not is_end):
        raise BadInput(f"{record.where('value')}: {name} cannot be {value:g}. {advice_on(bounds)}")
    return value


def _home_shares(inputs: Inputs) -> str | None:
    shares, economy = inputs["SHRHOME"], inputs.economy
    activities, goods, households = shares.axes
    shares.values *= economy.block(activities, households)[:, None] > 0
    unsold = (shares.values > 0) & (economy.block(activities, goods)[..., None] <= 0)
    if unsold.any():
        a, c, h = np.argwhere(unsold)[0]
        return (
            f"{shares.key('SHRHOME', (a, c, h))} is above 0, but {activities[a]} sells no "
            f"{goods[c]}, so that product has no price. Give its share to another product."
        )
    totals = shares.values.sum(axis=1)
    wrong = (totals > 0) & (np.abs(totals - 1) > _ROUNDED_SHARES)
    if not wrong.any():
        return None
    a, h = np.argwhere(wrong)[0]
    return (
        f"the shares SHRHOME of {activities[a]} and {households[h]} add up to {totals[a, h]:.4g}. "
        "Give all of that activity's products, so that they add up to 1."
    )


def _factor_use(inputs: Inputs) -> str | None:
    use, paid = inputs["QFBASE"], inputs.purchases("QFBASE") > 0
    counted = use.values > 0
    for flags, fault in (
        (counted & ~paid, "is above 0, but the SAM has no such payment. Delete that line."),
        (
            paid & ~counted & counted.any(axis=1, keepdims=True),
            "is missing. Give a factor's use for every activity that pays it, or for none.",
        ),
    ):
        if flags.any():
            return f"{use.key('QFBASE', tuple(np.argwhere(flags)[0]))} {fault}"
    return None


def _weights(inputs: Inputs) -> str | None:
    economy, shares = inputs.economy, inputs["trshare"]
    if shares.given.any() and not shares.values.any():
        return "trshare is 0 for every household. Give at least one a share."
    households = economy.of(K.HOUSEHOLD)
    bought = inputs["LESELAS1"].values * inputs.purchases("LESELAS1")
    at_home = inputs["LESELAS2"].values.any(axis=(0, 1)) * economy.paid(households, K.ACTIVITY)
    if inert := those(households, bought.sum(axis=0) + at_home == 0):
        return f"LESELAS1 is 0 for all that {inert[0]} buys. At least one must be above 0."
    return None
