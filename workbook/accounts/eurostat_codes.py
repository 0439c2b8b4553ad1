"""What the rows and columns of a table may be called: Eurostat's codes, or the template's words."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from pysolver.tables import Grid, Labels
from pysolver.tables.labels import loose
from pysolver.tables.numbers import Kind, kind_of

SUBTOTAL = "subtotal"
_TRADE_PARTNERS = ("S21", "S22", "B0", "D0", "U2", "U3", "S2111", "S2112")

_ROWS: Mapping[str, Sequence[str]] = {
    "IMP": ("DP6A", "Imported inputs", "Use of imported products"),
    "D21X31": ("D21_M_D31", "Taxes on products", "Taxes less subsidies on products"),
    "D1": ("Compensation of employees", "Labour", "Labor"),
    "D11": ("Wages", "Wages and salaries"),
    "D12": ("Employers' contributions", "Employers' social contributions"),
    "D29X39": (
        "D29_M_D39",
        "D29-D39",
        "Taxes on production",
        "Taxes less subsidies on production",
        "Other taxes less other subsidies on production",
    ),
    "D29": ("Other taxes on production",),
    "D39": ("Subsidies on production", "Other subsidies on production"),
    "P51C": ("K1", "Depreciation", "Consumption of fixed capital"),
    "B2A3N": ("B2N_B3N", "Net surplus", "Operating surplus and mixed income, net"),
    "B2A3G": (
        "B2G_B3G",
        "Gross surplus",
        "Capital",
        "Operating surplus and mixed income, gross",
        "Gross operating surplus and mixed income",
    ),
    "B2N": ("Net operating surplus",),
    "B3N": ("Net mixed income",),
    "B2G": ("Gross operating surplus",),
    "B3G": ("Gross mixed income",),
    "B1GQ": ("GDP", "Gross domestic product"),
    "B1G": ("GVA", "Value added", "Gross value added", "Value added, gross"),
    "P1": ("Output", "Total output"),
    "P7": ("Imports", "Imports of goods and services"),
    **{f"P7_{partner}": () for partner in _TRADE_PARTNERS},
    "TS_BP": ("SUPBP", "Total supply"),
    "EMP": ("Employment",),
    "N11N": ("Capital stock",),
    "EN": ("Energy good", "Energy goods"),
    SUBTOTAL: ("P2", "P2_ADJ", "P2PP", "TOT_CA", "CPA_TOTAL", "Gap"),
}
_COLUMNS: Mapping[str, Sequence[str]] = {
    "P3_S14": (
        "Households",
        "Household consumption",
        "Final consumption expenditure by households",
    ),
    "P3_S15": (
        "NPISH",
        "Non-profit institutions",
        "Final consumption expenditure by non-profit organisations serving households (NPISH)",
    ),
    "P3_S13": (
        "Government",
        "Government consumption",
        "Final consumption expenditure by government",
    ),
    "P3": ("Consumption", "Final consumption"),
    "P34": ("Tourists",),
    "P51G": ("P51", "Investment", "Gross fixed capital formation"),
    "P51G_P53": (),
    "P52": ("Change in stocks", "Stocks", "Inventories", "Changes in inventories"),
    "P53": ("Valuables", "Acquisitions less disposals of valuables"),
    "P5M": ("P52_P53",),
    "P5": ("Gross capital formation",),
    "P6": ("Exports", "Exports of goods and services"),
    **{f"P6_{partner}": () for partner in _TRADE_PARTNERS},
    "P7": ("Imports",),
    SUBTOTAL: ("P2", "TFU", "TFINU", "TU", "CPA_TOTAL", "Total use", "Total supply", "Gap"),
}

_VALUATION = re.compile(r",? \(?(cif|fob|at basic prices|at market prices)\)?$")
_GROUP = re.compile(r"(.+?)(?:\s*:\s*|\s+[-–]\s+)(.+)")
_ENERGY = re.compile(r"b|b? ?0[56]\w?|c19\d?|19\d?|d|d?35\d?")


class Vocabulary:
    def __init__(self, spellings: Mapping[str, Sequence[str]]) -> None:
        self._codes = {
            _plain(each): code for code, others in spellings.items() for each in (code, *others)
        }

    def meaning(self, label: str) -> tuple[str, str] | None:
        """The code, and the household group in a label such as "Wages: Rural"."""
        if code := self._codes.get(_plain(label)) or self._codes.get(
            _VALUATION.sub("", _plain(label))
        ):
            return code, ""
        parts = _GROUP.fullmatch(label)
        if parts and (code := self._codes.get(_plain(parts[1]))) in ("D11", "P3_S14"):
            return str(code), parts[2]
        return None


class Products:
    """Finds a product by its code, with or without CPA_ in front."""

    def __init__(self, labels: Sequence[str]) -> None:
        self._exact, self._bare = Labels(labels), Labels([bare(label) for label in labels])

    def find(self, label: str) -> int | None:
        found = self._exact.find(label)
        return self._bare.find(bare(label)) if found is None else found


def bare(code: str) -> str:
    """CPA_C10-C12 and C10-12 are one product."""
    code = re.sub(r"(?i)^CPA[_ ]", "", code)
    return re.sub(r"(?i)^([a-z])(\d+)[-_]\1(\d+)$", r"\1\2-\3", code)


def energy_products(labels: Sequence[str]) -> tuple[str, ...]:
    """Mining (or coal, oil and gas), refining and power, if the labels are CPA or NACE codes."""
    is_coded = any(re.match(r"(?i)CPA[_ ]|[a-u]\d\d", label) for label in labels)
    return tuple(x for x in labels if is_coded and _ENERGY.fullmatch(bare(x).casefold()))


def has_costs(grid: Grid) -> bool:
    """Tells the input-output table from a workbook's other sheets: it has figures for wages."""
    for row in grid.rows:
        meanings = (ROW_WORDS.meaning(value) for value in row[:3] if isinstance(value, str))
        is_wages = any(meaning and meaning[0] in ("D1", "D11") for meaning in meanings)
        if is_wages and Kind.NUMBER in map(kind_of, row[1:]):
            return True
    return False


def _plain(label: str) -> str:
    return re.sub(r"['’.]", "", loose(label))


ROW_WORDS, COLUMN_WORDS = Vocabulary(_ROWS), Vocabulary(_COLUMNS)
