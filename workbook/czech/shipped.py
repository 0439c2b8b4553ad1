"""The SAM that `recipe` wrote from the 2015 table."""

from __future__ import annotations

import csv
from pathlib import Path

import numpy as np

from workbook.czech.accounts import Sam

SAM_FILE = Path(__file__).with_name("sam2015.csv")
ORIGINS_FILE = Path(__file__).with_name("origins2015.csv")
YEAR = 2015


def shipped_sam() -> Sam:
    values = [[float(cell or 0) for cell in row] for row in _body(SAM_FILE)]
    return Sam(np.array(values), np.array(_body(ORIGINS_FILE)))


def _body(path: Path) -> list[list[str]]:
    return [row[1:] for row in csv.reader(path.read_text(encoding="utf-8").splitlines()[1:])]
