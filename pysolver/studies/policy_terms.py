"""The text of an objective, of a range (`TM=0:0.5`) and of a condition (`CO2<=0.9*BASE`)."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

from pysolver.common.doors import remedy
from pysolver.engine.runtime.store import text_as_number
from pysolver.errors import BadInput
from pysolver.model.programme import AT_LEAST, AT_MOST, EQUAL

_KEY = r"((?:'[^']*'|\[[^\]]*\]|[^<>=≤≥])+?)"
_RANGE = re.compile(rf"{_KEY}\s*=([^:]*):([^:]*)")
_CONDITION = re.compile(rf"{_KEY}\s*(<=|=<|≤|>=|=>|≥|==?|<|>)\s*([^<>=≤≥\s].*)")
_OF_BASE = re.compile(r"(?:(.+?)\s*\*\s*)?BASE", re.IGNORECASE)


@dataclass(frozen=True)
class Instrument:
    key: str
    low: float
    high: float


@dataclass(frozen=True)
class Condition:
    """Against another key, or else a number, which may be a factor on the key's own benchmark."""

    key: str
    relation: int
    other: str | None = None
    number: float = math.nan
    of_base: bool = False


@dataclass(frozen=True)
class Policy:
    objective: str
    maximises: bool
    instruments: list[Instrument]
    conditions: list[Condition]


def parse_policy(
    maximise: str | None, minimise: str | None, over: list[str], subject_to: list[str]
) -> Policy:
    if (maximise is None) == (minimise is None):
        how = remedy(
            command="--maximise or --minimise", python="`maximise` or `minimise`", panel="it"
        )
        raise BadInput(f"Name one objective, with either {how}.")
    if not over:
        raise BadInput("Name at least one input to choose, with its range, such as TM=0:0.5.")
    objective = (minimise if maximise is None else maximise) or ""
    ranges, conditions = map(_instrument, over), map(_condition, subject_to)
    return Policy(objective.strip(), minimise is None, list(ranges), list(conditions))


def _instrument(text: str) -> Instrument:
    match = _RANGE.fullmatch(text.strip())
    low, high = math.nan, math.nan
    if match:
        low = text_as_number(match[2]) if match[2].strip() else -math.inf
        high = text_as_number(match[3]) if match[3].strip() else math.inf
    if match is None or math.isnan(low) or math.isnan(high):
        raise BadInput(
            f'"{text}" is not a range. Write KEY=LOW:HIGH with decimal points, as in TM=0:0.5. '
            "An end that is left out is open."
        )
    if low > high:
        raise BadInput(f'In "{text}" the low end is above the high one.')
    return Instrument(match[1], low, high)


def _condition(text: str) -> Condition:
    wrong = BadInput(
        f'"{text}" is not a condition. Write KEY<=100, KEY>=0.9*BASE or KEY=OTHER, with a decimal '
        "point. Any other expression needs a cell of its own."
    )
    if (match := _CONDITION.fullmatch(text.strip())) is None:
        raise wrong
    key, sign, right = match.groups()
    relation = AT_MOST if {*sign} & {*"<≤"} else AT_LEAST if {*sign} & {*">≥"} else EQUAL
    share = _OF_BASE.fullmatch(right)
    number = text_as_number(share[1] or "1" if share else right)
    if not math.isnan(number):
        return Condition(key, relation, number=number, of_base=bool(share))
    if share or re.match(r"[-+.,\d\s]+($|[*/])", right):
        raise wrong
    return Condition(key, relation, other=right)
