"""Uncertain inputs and their distributions, from an option's text or the Uncertainty sheet."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.common.doors import remedy
from pysolver.common.wording import suggestion
from pysolver.errors import BadInput
from pysolver.model.model import Model
from pysolver.studies.inputs.cells import (
    TypedSheet,
    blamed_on,
    plain,
    read_entry,
    split_assignment,
    typed_number,
)
from pysolver.studies.inputs.scenarios import KEY_HEADINGS

UNCERTAINTY = "Uncertainty"
_FORMS = {
    "uniform": ("low", "high"),
    "triangular": ("low", "mode", "high"),
    "normal": ("mean", "deviation"),
    "lognormal": ("median", "deviation of the logarithm"),
}
_CALL = re.compile(r"([A-Za-z-]+)\s*\((.*)\)")
_NORMAL_95 = NormalDist().inv_cdf(0.975)
_HEADINGS = {"low": "low", "min": "low", "minimum": "low", "lower": "low", "from": "low"}
_HEADINGS |= {"high": "high", "max": "high", "maximum": "high", "upper": "high", "to": "high"}
_HEADINGS |= {"distribution": "distribution"}


@dataclass(frozen=True)
class Uncertain:
    key: str
    distribution: str
    parameters: tuple[float, ...]
    multiplies: bool = False

    def __post_init__(self) -> None:
        names, numbers = _FORMS[_known(self.distribution)], self.parameters
        if len(numbers) != len(names):
            raise BadInput(f"Write {self.distribution}({', '.join(names)}) for {self.key}.")
        if self._is_bounded and not (numbers[0] < numbers[-1] and list(numbers) == sorted(numbers)):
            raise BadInput(f"For {self.key}, {' and '.join(names)} must rise in that order.")
        if not self._is_bounded and min(numbers[self.distribution == "normal" :]) <= 0:
            positive = " and ".join(names[self.distribution == "normal" :])
            raise BadInput(f"For {self.key}, the {positive} must be above 0.")

    @property
    def _is_bounded(self) -> bool:
        return self.distribution in ("uniform", "triangular")

    def __str__(self) -> str:
        figures = ", ".join(f"{number:.6g}" for number in self.parameters)
        return f"{'times ' if self.multiplies else ''}{self.distribution}({figures})"

    def quantiles(self, shares: Floats) -> Floats:
        first, last = self.parameters[0], self.parameters[-1]
        if self.distribution == "uniform":
            return first + shares * (last - first)
        if self.distribution == "triangular":
            mode, width = self.parameters[1], last - first
            rising = first + np.sqrt(shares * width * (mode - first))
            falling = last - np.sqrt((1 - shares) * width * (last - mode))
            return np.where(shares < (mode - first) / width, rising, falling)
        from scipy.special import ndtri

        deviations = last * ndtri(np.clip(shares, 1e-12, 1 - 1e-12))
        return first + deviations if self.distribution == "normal" else first * np.exp(deviations)

    @property
    def ends(self) -> Floats:
        """Its bounds; without any, the ends of its central 95 per cent."""
        return self.quantiles(np.array([0.0, 1.0] if self._is_bounded else [0.025, 0.975]))


def _known(distribution: str) -> str:
    if distribution not in _FORMS:
        hint = suggestion(distribution, _FORMS) or f" There are: {', '.join(_FORMS)}."
        raise BadInput(f'There is no distribution "{distribution}".{hint}')
    return distribution


def parse_uncertain(text: str) -> Uncertain:
    """`KEY=LOW:HIGH`, `KEY=LOW:HIGH:normal` or `KEY=normal(1,0.2)`; `*=` for a factor."""
    advice = "Write KEY=LOW:HIGH, KEY*=LOW:HIGH for a factor, or KEY=normal(MEAN,DEVIATION)."
    parts = split_assignment(text)
    if parts is not None:
        key, multiplies, written = parts
        if called := _called(key, written, multiplies):
            return called
        words = written.split(":")
        low, high = (typed_number(word, is_factor=True) for word in [*words, ""][:2])
        if low is not None and high is not None and len(words) <= 3:
            return _between(key, low, high, "".join(words[2:]), multiplies)
    raise BadInput(f'"{text}" is not a range. {advice}')


def _called(key: str, text: str, multiplies: bool) -> Uncertain | None:
    call = _CALL.fullmatch(text.strip())
    if call is None:
        return None
    words = call[2].split(";" if ";" in call[2] else ",")
    numbers = [typed_number(word, is_factor=True) for word in words]
    known = tuple(number for number in numbers if number is not None)
    return Uncertain(key, _spelled(call[1]), known if len(known) == len(words) else (), multiplies)


def _spelled(distribution: str) -> str:
    return plain(distribution).replace(" ", "") or "uniform"


def _between(key: str, low: float, high: float, distribution: str, multiplies: bool) -> Uncertain:
    """A triangle peaks halfway; a normal or lognormal has 95 per cent between the two."""
    distribution = _known(_spelled(distribution))
    if not low < high:
        raise BadInput(f"For {key}, the low end must be below the high end.")
    if distribution == "lognormal":
        if low <= 0:
            raise BadInput(f"For {key}, the low end of a lognormal must be above 0.")
        spread = math.log(high / low) / 2 / _NORMAL_95
        return Uncertain(key, distribution, (math.sqrt(low * high), spread), multiplies)
    parameters = {
        "uniform": (low, high),
        "triangular": (low, (low + high) / 2, high),
        "normal": ((low + high) / 2, (high - low) / 2 / _NORMAL_95),
    }
    return Uncertain(key, distribution, parameters[distribution], multiplies)


def read_uncertainty(model: Model) -> list[Uncertain]:
    sheet = TypedSheet(model, UNCERTAINTY)
    headers = sheet.headers(KEY_HEADINGS)
    if not headers:
        how = remedy(
            command="with --vary KEY=LOW:HIGH",
            python='with vary="KEY=LOW:HIGH"',
            panel='under "Uncertain inputs"',
        )
        raise BadInput(
            f"Say which inputs are uncertain: {how}, or on a sheet "
            f"{UNCERTAINTY} under the headings Key, Low, High and Distribution."
        )
    header, left, _ = headers[0]
    labels = {column: plain(label) for column, label in sheet.columns(header, left).items()}
    columns = {_HEADINGS[label]: column for column, label in labels.items() if label in _HEADINGS}
    rows = [r for r, cells in sheet.rows.items() if r > header and cells.keys() & columns.values()]
    if not rows:
        raise BadInput(
            f"{sheet.cell(header, left)} heads no range. Give each key a Low and a High, under "
            "those headings."
        )
    return [_read_row(sheet, row, left, columns) for row in rows]


def _read_row(sheet: TypedSheet, row: int, left: int, columns: dict[str, int]) -> Uncertain:
    model, key = sheet.model, sheet.text(row, left)
    distribution = sheet.text(row, columns.get("distribution", 0))
    ends = []
    for node in filter(None, (sheet.rows[row].get(columns.get(end, 0)) for end in ("low", "high"))):
        with blamed_on(model.cell(node)):
            entry = read_entry(model, node)
            if entry is None or not isinstance(entry.value, float):
                raise BadInput("Type a number here, or a factor such as *0.5.")
            ends.append((entry.value, entry.multiplies))
    with blamed_on(sheet.cell(row, left)):
        if not key:
            raise BadInput("This row has values but no key. Type the input's key here.")
        model.keys.find(key)
        if called := _called(key, distribution.lstrip("*"), distribution.startswith("*")):
            return called
        if len(ends) < 2 or ends[0][1] != ends[1][1]:
            raise BadInput(f"{key} needs a Low and a High: two numbers, or two factors.")
        return _between(key, ends[0][0], ends[1][0], distribution, ends[0][1])
