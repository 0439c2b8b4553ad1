"""A model's shipped figures: a CSV file with the columns symbol, index, value and origin."""

from __future__ import annotations

import csv
from pathlib import Path

Index = tuple[str, ...]


def read_base_year(path: Path) -> tuple[dict[str, dict[Index, float]], dict[str, dict[Index, str]]]:
    """The values and their origins, each by symbol and then by index."""
    values: dict[str, dict[Index, float]] = {}
    origins: dict[str, dict[Index, str]] = {}
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            index = tuple(row["index"].split(",")) if row["index"] else ()
            values.setdefault(row["symbol"], {})[index] = float(row["value"])
            origins.setdefault(row["symbol"], {})[index] = row["origin"]
    return values, origins
