"""Formulas in Excel's English spelling, to and from Calc's, whatever the user's language."""

from __future__ import annotations

import re
from typing import Any

from .office import configure, constant, create

_SHEET = r"(?:'(?:[^']|'')+'|[^\W\d]\w*)"
_CORNER = r"(?:\$?[A-Z]{1,3}\$?\d+|\$?[A-Z]{1,3}(?=:)|\$?\d+(?=:))"
_TEXT = r'"[^"]*"'
_ENTRY = rf"(?:(?:{_TEXT})+|-?[\d.]+(?:E[-+]?\d+)?)"
_RESPELT = re.compile(rf"{_TEXT}|(?<![\w.])\$?({_SHEET})\.(?={_CORNER}(?![\w.(]))|;")
_EXCELS_SHEET = re.compile(rf"(?:{_TEXT}|#REF!)|(?<![\w.])({_SHEET})!")
_BARE_TRUTH = re.compile(
    rf"{_TEXT}|'[^']*'|\{{[^}}]*\}}|\[[^\]]*\]|(?<![\w.])(TRUE|FALSE)(?![\w.(!])", re.IGNORECASE
)
# What could be spelt differently in the two programs: functions, and unusual signs or ranges.
_FEATURE = re.compile(rf"""[\w.]+\(|[{{|~!\[#]|:\$?{_SHEET}\.""")


class Spelling:
    def __init__(self, context: Any, document: Any) -> None:
        every_kind = 0x7FFFFFFF
        mapper = create(context, "sheet.FormulaOpCodeMapper")
        words = mapper.getAvailableMappings(constant("sheet.FormulaLanguage.OOXML"), every_kind)
        self._parser = configure(
            document.createInstance("com.sun.star.sheet.FormulaParser"),
            CompileEnglish=True,
            FormulaConvention=constant("sheet.AddressConvention.XL_OOX"),
        )
        self._parser.OpCodeMap = words
        self._alike: dict[frozenset[str], bool] = {}

    def tokens(self, formula: str, address: Any) -> Any:
        # A bare TRUE would become the number 1, which Excel does not take for the same.
        formula = _BARE_TRUTH.sub(lambda piece: piece[0] + ("()" if piece[1] else ""), formula)
        return self._parser.parseFormula(formula, address)

    def text(self, tokens: Any, address: Any) -> str:
        return self._parser.printFormula(tokens, address)

    def of_cell(self, native: str, block: Any, column: int, row: int) -> str:
        """Respell Calc's own text of a formula.

        Asking Calc takes several calls a cell. So it is asked once for each set of functions and
        signs, and if plain substitution gives the same answer, that serves for the rest.
        """
        quick = _RESPELT.sub(_respell, native)
        features = frozenset(_FEATURE.findall(native))
        # Calc's printer garbles references to tables, which it spells as Excel does anyway.
        if self._alike.get(features) or "[" in "".join(re.split(_TEXT, native)):
            return quick
        cell = block.getCellByPosition(column, row)
        exact = self.text(cell.getTokens(), cell.getCellAddress())
        self._alike.setdefault(features, exact == quick)
        return exact


def list_source(native: str) -> str:
    """A drop-down list's formula as a file has it, where all fixed entries are in one text."""
    if re.fullmatch(rf"{_ENTRY}(?:;{_ENTRY})*", native):
        entries = re.findall(_ENTRY, native)
        return '"' + ",".join(each[1:-1] if each[0] == '"' else each for each in entries) + '"'
    return _RESPELT.sub(_respell, native)


def with_excels_sheets(native: str) -> str:
    """Only the names of sheets are respelt, so the text may be in any language."""
    return _RESPELT.sub(lambda piece: piece[1] + "!" if piece[1] else piece[0], native)


def with_calcs_sheets(text: str) -> str:
    return _EXCELS_SHEET.sub(lambda piece: f"${piece[1]}." if piece[1] else piece[0], text)


def _respell(piece: re.Match[str]) -> str:
    if piece[1]:
        return piece[1] + "!"
    return "," if piece[0] == ";" else piece[0]
