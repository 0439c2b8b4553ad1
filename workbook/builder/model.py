"""The declarations that a model's module makes. `docs/writing-a-model.md` is the guide."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pysolver.book.address import Area, Cell
from pysolver.book.results import Bounds, Code
from pysolver.errors import BadInput
from pysolver.keys.vocabulary import RESERVED_HEADINGS
from workbook.builder.algebra.declarations import (
    Cases,
    Check,
    Dynamics,
    Elements,
    Entry,
    Equation,
    Formula,
    Kind,
    Part,
    Scenario,
    Symbol,
    Values,
)
from workbook.builder.algebra.macros import Macro, expand, parse_macro
from workbook.builder.algebra.notation import (
    Node,
    NotationError,
    Ref,
    call,
    heading,
    parse,
    parse_equation,
    parse_heading,
    quoted,
)
from workbook.builder.layout.free_sheet import ExtraSheet
from workbook.builder.layout.page import Page


class Model:
    """Sheets list things in the order declared; formulas may refer forwards."""

    def __init__(
        self,
        title: str,
        *,
        about: Sequence[str] = (),
        sources: Sequence[str] = (),
        first_shock: str = "",
    ) -> None:
        """`first_shock` is the sentence on Start that says what to change first."""
        self.title, self.about, self.sources = title, list(about), list(sources)
        self.first_shock = first_shock
        self.sets: dict[str, Elements] = {}
        self.set_meanings: dict[str, str] = {}
        self.symbols: dict[str, Symbol] = {}
        self.indicators: list[Symbol] = []
        self.equations: list[Equation] = []
        self.calibration_equations: list[Equation] = []
        self.checks: list[Check] = []
        self.scenarios: list[Scenario] = []
        self.dynamics = Dynamics()
        self.names: dict[str, str | Area] = {}
        self.extra_sheets: list[ExtraSheet] = []
        self.finishers: list[Callable[[Path], object]] = []
        self.parts: dict[str, Part] = {}
        self.restylers: list[tuple[str, Callable[[Page, Area], None]]] = []
        self._macros: dict[str, Macro] = {}
        self._section = ""

    def set(self, names: str, elements: Iterable[str], meaning: str = "") -> None:
        """A set and its aliases, as "I J". A subset is a set with some of the same labels."""
        members = tuple(elements)
        seen: dict[str, str] = {}
        for member in members:
            if member.casefold() in seen:
                raise BadInput(f"The label {member!r} is used twice among the {meaning or names}.")
            if member.casefold() in RESERVED_HEADINGS:
                raise BadInput(
                    f"The label {member!r} among the {meaning or names} would be read as a "
                    "column's heading. Choose another."
                )
            seen[member.casefold()] = member
        self.sets |= dict.fromkeys(names.split(), members)
        self.set_meanings[", ".join(names.split())] = meaning

    def section(self, title: str) -> None:
        """The heading over what is declared next, on whichever sheet it lands."""
        self._section = title

    def function(self, text: str) -> None:
        """An abbreviation such as `CD(a, x, y) = x^a * y^(1-a)`, written out wherever used."""
        name, macro = parse_macro(text)
        self._macros[name] = macro

    def data(
        self,
        name: str,
        meaning: str,
        values: Values,
        *,
        unit: str = "",
        origin: Values = "",
        bounds: Bounds | None = None,
        shock: bool = False,
        sheet: str | None = None,
        number_format: str | None = None,
    ) -> None:
        """Typed figures on Data. With `shock` the equations read a copy on ParSimu."""
        symbol = Symbol(Kind.DATA, *parse_heading(name), meaning, self._section, values=values)
        symbol.unit, symbol.origin, symbol.bounds = unit, origin, bounds
        symbol.shock, symbol.sheet, symbol.number_format = shock, sheet, number_format
        self._add(symbol)

    def part(self, name: str, whole: str, corner: tuple[str, str]) -> None:
        """Let formulas read the cells of a data matrix, from `corner` on, as `USE[J,I]`."""
        name, sets = parse_heading(name)
        self._require_sets(name, sets)
        self.parts[name] = Part(sets, self._declared(whole).name, corner)

    def restyle(self, symbol: str, step: Callable[[Page, Area], None]) -> None:
        """Once the sheets are laid out, call `step` with a data symbol's page and cells."""
        self.restylers.append((self._declared(symbol).name, step))

    def balancing_item(
        self, text: str, meaning: str, *, unit: str = "", shock: bool = False
    ) -> None:
        """A formula on Data, such as the remainder that closes an account."""
        self._formula(Kind.DATA, text, meaning, unit=unit, origin="derived", shock=shock)

    def parameter(
        self,
        text: str,
        meaning: str,
        *,
        shock: bool = True,
        bounds: Bounds | None = None,
        sheet: str | None = None,
    ) -> None:
        """A formula on ParBase. Unless `shock` is off, the equations read a copy on ParSimu.

        On a `sheet` of its own it has no such copy.
        """
        shock = shock and not sheet
        self._formula(Kind.PARAMETER, text, meaning, shock=shock, bounds=bounds, sheet=sheet)

    def calibrated(self, text: str, meaning: str, *, shock: bool = True) -> None:
        """An unknown of the calibration system, with the formula of its starting value."""
        self._formula(Kind.CALIBRATED, text, meaning, shock=shock)

    def switch(
        self, name: str, meaning: str, codes: Mapping[Any, str], default: Code | None = None
    ) -> None:
        """A drop-down on ParSimu, with each code explained. The first is the default."""
        value = next(iter(codes)) if default is None else default
        symbol = Symbol(Kind.SWITCH, name, (), meaning, self._section, values=value, codes=codes)
        self._add(replace(symbol, shock=True, number_format="General"))

    def variable(self, text: str, meaning: str) -> None:
        """An unknown, with the formula of its benchmark value: `X[I] = X0[I]`."""
        self._formula(Kind.VARIABLE, text, meaning)

    def define(
        self, text: str, meaning: str, *, benchmark: bool = True, sheet: str | None = None
    ) -> None:
        """A formula on VarSimu, with its twin on VarBase unless `benchmark` is off."""
        self._formula(Kind.DEFINED, text, meaning, twin=benchmark and not sheet, sheet=sheet)

    def number_format(self, names: str, code: str) -> None:
        """How declared symbols are shown, where their benchmark values give no hint."""
        for name in names.split():
            self._declared(name).number_format = code
        for shown in self.indicators:
            shown.number_format = self.symbols[shown.name].number_format

    def indicator(self, text: str, meaning: str = "") -> None:
        """A headline result: the name of a declared symbol, or `NAME[I] = formula`."""
        if "=" in text:
            self.indicators.append(self._formula(Kind.INDICATOR, text, meaning))
            return
        name, sets = parse_heading(text)
        shown = self._declared(name)
        sets = sets or shown.sets
        meaning = meaning or shown.meaning
        self.indicators.append(
            Symbol(Kind.INDICATOR, name, sets, meaning, self._section, Ref(name, sets))
        )

    def equation(
        self,
        number: str,
        name: str,
        title: str,
        text: str | Cases,
        *,
        note: str = "",
        unless: Mapping[str, str] | None = None,
    ) -> None:
        """A block on Acta. `name` has the free indices, as `EK[J]`; `number` may be empty.

        `unless` has, by condition, the equation that applies instead; the first true one counts.
        """
        self.equations.append(self._equation(number, name, title, text, note, unless or {}))

    def complementarity(
        self, number: str, name: str, title: str, first: str, second: str, *, note: str = ""
    ) -> None:
        """Both are at least 0, and one of them is 0."""
        note = note or "Both arguments are at least 0, and one of them is 0."
        self.equation(number, name, title, f"MIN({first}, {second}) = 0", note=note)

    def calibration_equation(
        self, number: str, name: str, title: str, text: str | Cases, *, note: str = ""
    ) -> None:
        """A condition on benchmark values, which the `calibrated` parameters must meet."""
        self.calibration_equations.append(self._equation(number, name, title, text, note, {}))

    def check(self, label: str, condition: str | Cell, *, on_data: bool = False) -> None:
        """Should be true. With `on_data` it reads benchmark values and also shows on Data."""
        test = self.read(condition) if isinstance(condition, str) else condition
        self.checks.append(Check(label, test, on_data))

    def name(self, name: str, target: str | Area) -> None:
        """A defined name for an area, or for the cells from which a run reads a symbol."""
        self.names[name] = target

    def scenario(
        self,
        name: str,
        changes: Mapping[str, Entry] | None = None,
        *,
        description: str = "",
        swaps: Sequence[str] = (),
        start: Code | None = None,
        phase_in: int | None = None,
    ) -> None:
        self.scenarios.append(Scenario(name, changes or {}, description, swaps, start, phase_in))

    def periods(self, labels: Iterable[Code]) -> None:
        self.dynamics.periods = list(labels)

    def path(self, key: str, values: Iterable[Entry]) -> None:
        """An input's value in each period."""
        self.dynamics.paths[key] = list(values)

    def growth(self, key: str, rate: str) -> None:
        """A path on which an input grows from its benchmark. The periods must be numbers."""
        self.path(key, [Formula(rate)] * len(self.dynamics.periods))
        self.dynamics.growing.add(key)

    def next_period(self, key: str, source: str | Formula) -> None:
        """Next period the input takes this period's value of a symbol, or of a formula."""
        self.dynamics.next_period[key] = source

    def from_baseline(self, key: str, source: str | Formula) -> None:
        """The input takes the baseline's value of `source` in the same period."""
        self.dynamics.from_baseline[key] = source

    def sheet(self, name: str, title: str, purpose: str = "") -> ExtraSheet:
        """A free-form sheet of text, tables and charts. Start lists it with its `purpose`."""
        self.extra_sheets.append(ExtraSheet(name, title, purpose, self.sets))
        return self.extra_sheets[-1]

    def finish(self, step: Callable[[Path], object]) -> None:
        """Run `step(path)` on the written file, after calibration and the scenarios."""
        self.finishers.append(step)

    def read(self, text: str) -> Node:
        return expand(parse(text), self._macros)

    def _declared(self, name: str) -> Symbol:
        if name not in self.symbols:
            raise NotationError(f"Declare {name} before this use of it.")
        return self.symbols[name]

    def _require_sets(self, name: str, sets: Sequence[str]) -> None:
        for each in sets:
            if each not in self.sets:
                raise NotationError(f"{name} runs over {each}, which is not a declared set.")

    def _add(self, symbol: Symbol) -> Symbol:
        if symbol.name in self.symbols:
            raise NotationError(f"{symbol.name} is declared twice.")
        self._require_sets(symbol.name, symbol.sets)
        self.symbols[symbol.name] = symbol
        return symbol

    def _formula(self, kind: Kind, text: str, meaning: str, **options: Any) -> Symbol:
        left, right = parse_equation(text)
        name, sets = heading(left, text)
        formula = expand(right, self._macros)
        return self._add(
            Symbol(kind, name, sets, meaning, self._section, formula, _line(text), **options)
        )

    def _equation(
        self,
        number: str,
        name: str,
        title: str,
        text: str | Cases,
        note: str,
        unless: Mapping[str, str],
    ) -> Equation:
        name, sets = parse_heading(name)
        self._require_sets(name, sets)
        if isinstance(text, Cases):
            left, right, lines = self._cases(text)
        else:
            (left, right), lines = parse_equation(text), (_line(text),)
        for condition, special in reversed(list(unless.items())):
            left, right = _branch(parse(condition), parse_equation(special), (left, right))
        lines += tuple(f"But if {condition}:  {_line(each)}" for condition, each in unless.items())
        left, right = expand(left, self._macros), expand(right, self._macros)
        return Equation(number, name, sets, title, left, right, lines, note, self._section)

    def _cases(self, cases: Cases) -> tuple[Node, Node, tuple[str, ...]]:
        listed = self._declared(cases.switch).codes
        branches = {
            (codes if isinstance(codes, tuple) else (codes,)): text
            for codes, text in cases.branches.items()
        }
        covered = [code for codes in branches for code in codes]
        rest = tuple(code for code in listed if code not in covered)
        if any(code not in listed for code in covered) or (rest and cases.otherwise is None):
            raise NotationError(f"The cases of {cases.switch} must be its codes: {list(listed)}.")
        if rest and cases.otherwise is not None:
            branches[rest] = cases.otherwise
        left: Node = call("NA")
        right: Node = call("NA")
        for codes, text in reversed(branches.items()):
            tests = (f"{cases.switch} = {quoted(c) if isinstance(c, str) else c}" for c in codes)
            condition = parse(f"OR({', '.join(tests)})")
            left, right = _branch(condition, parse_equation(text), (left, right))
        lines = tuple(
            f"{cases.switch} {', '.join(map(str, codes))}:  {_line(text)}"
            for codes, text in branches.items()
        )
        return left, right, lines


def _branch(
    condition: Node, then: tuple[Node, Node], otherwise: tuple[Node, Node]
) -> tuple[Node, Node]:
    """The two sides of one equation or the other. A side that they share needs no IF."""
    left, right = (
        a if repr(a) == repr(b) else call("IF", condition, a, b)
        for a, b in zip(then, otherwise, strict=True)
    )
    return left, right


def _line(text: str) -> str:
    return " ".join(text.split())
