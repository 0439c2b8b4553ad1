"""From a key such as `X[RAWMAT]` to its cells, and back."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from pysolver.book.address import parse_area
from pysolver.book.results import is_generated
from pysolver.common.arrays import Indices
from pysolver.common.wording import suggestion
from pysolver.engine.calculator import Calculator
from pysolver.engine.runtime.store import BLANK, FIRST_TEXT, Store
from pysolver.errors import UnknownKey
from pysolver.keys.labels import Run, SheetLabels

_KEY = re.compile(r"(?:('(?:[^']|'')+'|[^!\[]+)!)?([^\[\]]+?)\s*(?:\[(.*)\])?", re.DOTALL)
# Where a symbol stands on several sheets, the lowest number wins. Other sheets count as 2.
_PRECEDENCE = {"parsimu": 0, "varsimu": 0, "indicators": 1, "data": 3, "parbase": 4, "varbase": 4}
_PRECEDENCE |= {"dynamics": 5, "start": 5}
# These sheets, like those that we generate, repeat keys whose cells stand elsewhere.
_NEVER_KEYED = {"scenarios", "uncertainty", "compares"}
_CONTRACT_NAME = re.compile(
    r"(calibration_)?(variables|residuals|checks)(_.*)?|solver_.*|_xlnm\..*", re.IGNORECASE
)


class Keys:
    def __init__(self, calculator: Calculator) -> None:
        self._calculator = calculator
        self._cells = calculator.cells
        store, count = calculator.refresh(), calculator.cells.count
        # Labels are read from the workbook as it came, whatever is changed later.
        self._store = Store(store.numbers[:count].copy(), store.tags[:count].copy(), store.texts)
        self._labels: dict[str, SheetLabels] = {}
        self._keys: dict[int, str] = {}
        self._read_rows: set[tuple[str, int]] = set()

    def labels(self, sheet: str) -> SheetLabels:
        if sheet not in self._labels:
            self._labels[sheet] = SheetLabels(
                self._cells.sheets[sheet], self._store, self._cells.computed
            )
        return self._labels[sheet]

    def key(self, node: int) -> str:
        """From its labels, else its defined name, else its address."""
        node = self._cells.stood_for.get(node, node)
        if node not in self._keys:
            cell = self._cells.cell(node)
            if (cell.sheet, cell.row) not in self._read_rows:
                self._read_rows.add((cell.sheet, cell.row))
                for run in self.labels(cell.sheet).runs(cell.row):
                    self._keys |= keys_of(run)
            if node not in self._keys:
                self._keys[node] = self._named_cells.get(node) or str(cell)
        return self._keys[node]

    def distinct(self, nodes: Iterable[int]) -> list[str]:
        """Keys for a table or a dictionary: where two cells share one, their addresses."""
        nodes = list(nodes)
        keys = [self.key(node) for node in nodes]
        owners: dict[str, int] = {}
        shared = {
            k for k, node in zip(keys, nodes, strict=True) if owners.setdefault(k, node) != node
        }
        return [
            str(self._cells.cell(node)) if key in shared else key
            for key, node in zip(keys, nodes, strict=True)
        ]

    def describe(self, node: int) -> str:
        """Key and address, for a message."""
        key, address = self.key(node), str(self._cells.cell(node))
        return key if key == address else f"{key} ({address})"

    def label(self, node: int) -> str:
        cell = self._cells.cell(node)
        return self.labels(cell.sheet).description(cell.row, cell.column)

    def find(self, key: str, sheets: Sequence[str] = (), to_change: bool = False) -> Indices:
        """The cells of a symbol, an element, a defined name or an address.

        `sheets` are tried first, in their order. A key `to_change` must leave no doubt.
        """
        match = _KEY.fullmatch(key.strip())
        if match is None:
            raise UnknownKey(f'"{key}" is not a key. Write it like X, X[RAWMAT] or Sheet!A1.')
        prefix, symbol, indices = match.groups()
        sheet = self._sheet_named(prefix) if prefix else None
        candidates = [sheet] if sheet else self._in_order(sheets)
        found = self._on_first_sheet(symbol, indices, candidates, True, to_change)
        if found is None and indices is None:
            found = self._by_name(symbol, sheet)
            if found is None and sheet:
                found = self._by_address(symbol, sheet)
        if found is None:
            found = self._on_first_sheet(symbol, indices, candidates, False, to_change)
        if found is None and indices is None:
            switches = [
                node for name in candidates for node in self.labels(name).text_beside(symbol)
            ]
            found = np.array(switches) if len(switches) == 1 else None
        if found is None:
            raise UnknownKey(self._not_found(key, symbol, candidates))
        return found

    def _sheet_named(self, prefix: str) -> str:
        name = prefix[1:-1].replace("''", "'") if prefix.startswith("'") else prefix
        sheet = self._cells.sheet(name)
        if sheet is None:
            raise UnknownKey(f"There is no sheet {name}." + suggestion(name, self._cells.sheets))
        return sheet.name

    def _in_order(self, first: Sequence[str]) -> list[str]:
        def rank(name: str) -> tuple[int, int]:
            folded = name.casefold()
            asked = first.index(folded) if folded in first else len(first)
            return asked, _PRECEDENCE.get(folded, 2)

        return sorted(self._keyed_sheets, key=rank)

    @cached_property
    def _keyed_sheets(self) -> list[str]:
        return [
            name
            for name, sheet in self._calculator.snapshot.sheets.items()
            if name.casefold() not in _NEVER_KEYED and not is_generated(sheet)
        ]

    def _on_first_sheet(
        self, symbol: str, indices: str | None, sheets: list[str], exact: bool, to_change: bool
    ) -> Indices | None:
        """Among sheets of the user's own naming, cells that only repeat the others give way."""
        found = self._by_labels(symbol, indices, sheets, exact)
        if found is None or not to_change:
            return found
        first = self._cells.cell(int(found[0])).sheet
        if first.casefold() in _PRECEDENCE:
            return found
        later = [s for s in sheets[sheets.index(first) + 1 :] if s.casefold() not in _PRECEDENCE]
        others = (self._by_labels(symbol, indices, [sheet], exact) for sheet in later)
        rivals = [found, *(nodes for nodes in others if nodes is not None)]
        if len(rivals) == 1:
            return found
        links, every = self._calculator.graph.arguments, np.concatenate(rivals)
        sources = [own for own in rivals if not links.reach(own)[np.setdiff1d(every, own)].any()]
        typed = [own for own in sources if not self._cells.computed[own].all()] or sources
        if len(typed) > 1:
            one, other = (self._cells.cell(int(own[0])) for own in typed[:2])
            raise UnknownKey(
                f"Both {one} and {other} are labelled {symbol}. Name the sheet, as in "
                f"{str(other).rpartition('!')[0]}!{symbol}."
            )
        return typed[0] if typed else found

    def _by_labels(
        self, symbol: str, indices: str | None, sheets: list[str], exact: bool
    ) -> Indices | None:
        def spelling(key: str) -> str:
            return re.sub(r"\s*,\s*", ",", key) if exact else "".join(key.casefold().split())

        wanted = spelling(f"{symbol}[{(indices or '').strip()}]")
        for sheet in sheets:
            runs = [
                run
                for run in self.labels(sheet).runs_of(symbol)
                if run.symbol == symbol or not exact
            ]
            if len({run.symbol for run in runs}) > 1:
                continue
            keyed = [item for run in runs for item in keys_of(run).items()]
            if indices is not None:
                whole = [(node, key) for node, key in keyed if spelling(key) == wanted]
                # Indices that are left out at the end stand for all their elements.
                stem = wanted[:-1] + ","
                keyed = whole or [(n, key) for n, key in keyed if spelling(key).startswith(stem)]
            elif any(key == runs[0].symbol for _, key in keyed):
                keyed = [(node, key) for node, key in keyed if key == runs[0].symbol]
            elif runs and not keyed:
                return np.array([node for run in runs for node in run.nodes])
            if keyed:
                self._refuse_repeats(keyed)
                return np.array([node for node, _ in keyed])
        return None

    def _refuse_repeats(self, keyed: list[tuple[int, str]]) -> None:
        owners: dict[str, int] = {}
        for node, key in keyed:
            if owners.setdefault(key, node) != node:
                first, second = self._cells.cell(owners[key]), self._cells.cell(node)
                raise UnknownKey(f"Both {first} and {second} are labelled {key}. Give the address.")

    def _by_name(self, name: str, sheet: str | None) -> Indices | None:
        snapshot = self._calculator.snapshot
        scopes = [sheet] if sheet else [None, *snapshot.sheets]
        defined = next(filter(None, (snapshot.name(name, scope) for scope in scopes)), None)
        areas = defined and self._calculator.compiler.areas(defined.formula, defined.sheet)
        if not areas:
            return None
        return self._values_among(np.concatenate([self._cells.within(a) for a in areas]), name)

    def _by_address(self, address: str, sheet: str) -> Indices | None:
        area = parse_area(address, sheet)
        return None if area is None else self._values_among(self._cells.within(area), str(area))

    def _values_among(self, nodes: Indices, place: str) -> Indices:
        if len(nodes) > 1:
            tags = self._store.tags[nodes]
            nodes = nodes[(tags != BLANK) & (tags < FIRST_TEXT)]
        if not len(nodes):
            raise UnknownKey(f"{place} holds no value. Type one there first.")
        return nodes

    def _not_found(self, key: str, symbol: str, sheets: list[str]) -> str:
        elements = [
            k
            for s in sheets
            for run in self.labels(s).runs_of(symbol)
            for k in keys_of(run).values()
        ]
        if elements:
            example = f" Its keys look like {elements[0]}."
            return f"No cell has the key {key}." + (suggestion(key, elements) or example)
        symbols = [run.symbol for sheet in sheets for run in self.labels(sheet).all_runs()]
        hint = suggestion(symbol, [*symbols, *self._named_cells.values()])
        return f"No cell has the key {key}." + (
            hint
            or " A key is a symbol beside a value, a defined name, or an address like Sheet!A1."
        )

    @cached_property
    def _named_cells(self) -> dict[int, str]:
        named = {}
        for defined in self._calculator.snapshot.names:
            area = parse_area(defined.formula)
            sheet = area and self._cells.sheet(area.sheet)
            if area and sheet and not _CONTRACT_NAME.fullmatch(defined.name):
                nodes = self._cells.within(area._replace(sheet=sheet.name))
                if area.height == area.width == len(nodes) == 1:
                    named[int(nodes[0])] = defined.name
        return named


def keys_of(run: Run) -> dict[int, str]:
    return {node: key for place, node in enumerate(run.nodes) if (key := run.key(place))}
