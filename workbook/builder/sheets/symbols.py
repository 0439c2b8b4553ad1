"""Data, ParBase, VarBase, ParSimu, VarSimu and Indicators: where symbols stand, and their cells."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from pysolver.book.address import Area, a1
from pysolver.book.results import ResultCell, Style
from workbook.builder.algebra.declarations import Kind, Part, Symbol, picker
from workbook.builder.algebra.notation import Call, Node, NotationError, Ref, quoted
from workbook.builder.layout.page import FITTED, PERCENT_CHANGE, Mark, Page
from workbook.builder.layout.translate import Placement, Places, Translator
from workbook.builder.model import Model
from workbook.builder.sheets.keyed import KeyedSheet, cells_of

_SHEETS = {
    "Data": (
        "Base-year data and elasticities",
        "Type over a blue figure and the model is recalibrated to it. Shocks go on ParSimu.",
    ),
    "ParBase": (
        "Calibrated parameters",
        "Formulas on Data, which make the base year a solution of the model.",
    ),
    "VarBase": (
        "Benchmark values of the variables",
        "The solution with no shock. Reset and every scenario start from here.",
    ),
    "ParSimu": (
        "This run's switches and parameters",
        "Type a shock over a link to ParBase, then solve. Changed cells turn orange.",
    ),
    "VarSimu": (
        "This run's variables",
        "Solve writes the green cells. Beside each value is its change from the benchmark.",
    ),
    "Indicators": (
        "Headline results",
        "What a solve reports. To add one, add a row with a name and a formula.",
    ),
}


class SymbolSheets:
    """Lays out every symbol first, so that any formula can refer to any other."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.sheets: dict[str, KeyedSheet] = {}
        self.places = Places(model.sets, {}, {})
        for name, symbols in self._contents().items():
            self._lay_out(name, symbols)
        # Later sheets win: a run reads ParSimu before Data, and the benchmark the reverse.
        own = [name for name in self.sheets if name not in _SHEETS]
        self._register(
            self.places.run, ["Indicators", "ParBase", "Data", *own, "ParSimu", "VarSimu"]
        )
        self._register(self.places.base, ["ParBase", "Data", "VarBase"])
        for name, sheet in self.sheets.items():
            for symbol, block in sheet.blocks.items():
                if symbol.kind is Kind.INDICATOR and model.symbols[symbol.name] is symbol:
                    self.places.base[symbol.name] = sheet.copy_of(block, 1)
                elif (symbol.kind, name) == (Kind.SWITCH, "ParSimu") or (
                    symbol.kind is not Kind.DEFINED and name in own
                ):
                    self.places.base[symbol.name] = block
        for symbol in model.symbols.values():
            if self._is_empty(symbol):
                nowhere = Placement("", 1, 1, tuple(model.sets[name] for name in symbol.sets))
                self.places.run[symbol.name] = self.places.base[symbol.name] = nowhere
        for name, part in model.parts.items():
            self.places.run[name] = self.places.base[name] = self._block_of(name, part)
        for sheet in self.sheets.values():
            for symbol, block in sheet.blocks.items():
                self._fill(sheet, symbol, block)
        for name, step in model.restylers:
            area = self.places.base[name].area
            step(self.sheets[area.sheet].page, area)

    def span(self, sheet: str, kind: Kind) -> Area | None:
        """The rectangle round all symbols of a kind, which stand together."""
        blocks = self.sheets[sheet].blocks if sheet in self.sheets else {}
        areas = [block.area for symbol, block in blocks.items() if symbol.kind is kind]
        if not areas:
            return None
        return areas[0]._replace(bottom=areas[-1].bottom, right=max(a.right for a in areas))

    def _block_of(self, name: str, part: Part) -> Placement:
        whole = self.places.base[part.whole]
        down, across = (axis.index(at) for axis, at in zip(whole.domain, part.corner, strict=True))
        domain = tuple(self.model.sets[each] for each in part.sets)
        block = Placement(whole.sheet, whole.top + down, whole.left + across, domain)
        if not whole.area.holds(block.area.bottom, block.area.right):
            raise NotationError(f"{name} reaches beyond {part.whole}.")
        return block

    def _is_empty(self, symbol: Symbol) -> bool:
        return not all(self.model.sets[name] for name in symbol.sets)

    def _contents(self) -> dict[str, list[Symbol]]:
        symbols = [each for each in self.model.symbols.values() if not self._is_empty(each)]
        read = set(_read_in_a_run(self.model))

        def of(*kinds: Kind) -> list[Symbol]:
            return [symbol for symbol in symbols if symbol.kind in kinds]

        def shockable(symbol: Symbol) -> bool:
            return symbol.shock and (symbol.kind is Kind.DATA or symbol.name in read)

        inputs = [each for each in of(Kind.PARAMETER) + of(Kind.DATA) if shockable(each)]
        solved = of(Kind.CALIBRATED)
        defined = [each for each in of(Kind.DEFINED) if not each.sheet]
        parameters = [each for each in of(Kind.PARAMETER) if not each.sheet]
        copies = [each for each in inputs if each.kind is Kind.DATA]
        contents = {
            "Data": [each for each in of(Kind.DATA) if not each.sheet],
            "ParBase": parameters + solved + copies + of(Kind.SWITCH),
            "VarBase": of(Kind.VARIABLE) + [each for each in defined if each.twin],
            "ParSimu": of(Kind.SWITCH) + inputs + list(filter(shockable, solved)),
            "VarSimu": of(Kind.VARIABLE) + defined,
            "Indicators": [each for each in self.model.indicators if not self._is_empty(each)],
        }
        for symbol in symbols:
            if symbol.sheet:
                contents.setdefault(symbol.sheet, []).append(symbol)
        return {name: listed for name, listed in contents.items() if listed}

    def _lay_out(self, name: str, symbols: Sequence[Symbol]) -> None:
        purpose, *notes = _SHEETS.get(name, (symbols[0].section or symbols[0].meaning,))
        page = Page(name, purpose=purpose)
        page.title(f"{name}: {purpose[:1].lower()}{purpose[1:]}", *notes)
        has_data = any(s.kind is Kind.DATA and (s.sheet or "Data") == name for s in symbols)
        self.sheets[name] = KeyedSheet(
            page,
            self.model.sets,
            symbols,
            described=("Unit", "Origin") if has_data else (),
            beside={"VarSimu": ["Change"], "Indicators": ["Benchmark", "Change"]}.get(name, []),
            tall=name == "Indicators",
        )

    def _register(self, blocks: dict[str, Placement], names: Sequence[str]) -> None:
        for sheet in (self.sheets[name] for name in names if name in self.sheets):
            blocks |= {symbol.name: block for symbol, block in sheet.blocks.items()}

    def _fill(self, sheet: KeyedSheet, symbol: Symbol, block: Placement) -> None:
        page, name = sheet.page, sheet.page.name
        if name == "ParSimu":
            self._link(page, symbol, block, self.sheets["ParBase"].blocks[symbol])
            self._mark_changes(page, symbol, block)
        elif name == "VarSimu" and symbol.kind is Kind.VARIABLE:
            self._link(page, symbol, block, self.places.base[symbol.name], Style.SOLVED)
            page.pasted.append(block.area)
        elif name == "ParBase" and symbol.kind is Kind.DATA:
            self._link(page, symbol, block, self.places.base[symbol.name], Style.PLAIN)
        elif symbol.formula is None:
            self._type_in(page, symbol, block)
        else:
            base = name in ("ParBase", "VarBase") or symbol.kind in (Kind.DATA, Kind.PARAMETER)
            self._formulas(page, symbol, block, base)
        if symbol.codes:
            page.to_the_right.add((block.top, block.left))
        if symbol.kind is Kind.DATA and name not in ("ParBase", "ParSimu"):
            _describe(page, symbol, block)
        if name == "Indicators":
            benchmark = sheet.copy_of(block, 1)
            self._formulas(page, symbol, benchmark, base=True)
            _changes(page, block, benchmark, sheet.copy_of(block, 2))
        elif name == "VarSimu" and symbol.twin:
            _changes(page, block, self.places.base[symbol.name], sheet.copy_of(block, 1))

    def _formulas(self, page: Page, symbol: Symbol, block: Placement, base: bool) -> None:
        assert symbol.formula is not None
        translator = Translator(self.places, page.name, symbol.name, symbol.sets, base)
        style = Style.PLAIN
        if symbol.kind is Kind.CALIBRATED:
            style = Style.SOLVED
            page.pasted.append(block.area)
        shown = symbol.number_format or FITTED
        for row, column, key in cells_of(block):
            page.compute(row, column, translator.formula(symbol.formula, key), shown, style)

    def _link(
        self,
        page: Page,
        symbol: Symbol,
        block: Placement,
        source: Placement,
        style: Style = Style.INPUT,
    ) -> None:
        number_format = symbol.number_format or FITTED
        for row, column, _ in cells_of(block):
            page.compute(row, column, _twin(block, source, row, column), number_format, style)

    def _mark_changes(self, page: Page, symbol: Symbol, block: Placement) -> None:
        area, source = block.area, self.sheets["ParBase"].blocks[symbol]
        differs = f"{a1(area.top, area.left)}<>{_twin(block, source, area.top, area.left)}"
        page.rules.append((area, differs, Mark.CHANGED))
        if symbol.bounds:
            page.limits.append((area, symbol.bounds))
        if symbol.codes:
            page.choices.append((area, list(symbol.codes)))
        for row, code in enumerate(symbol.codes, area.top + 1):
            chosen = f"{area.local('$')}={quoted(code) if isinstance(code, str) else code}"
            page.rules.append((page.area(row, 3), chosen, Mark.CHOSEN))

    def _type_in(self, page: Page, symbol: Symbol, block: Placement) -> None:
        value_of = picker(symbol.values, block.domain)
        style = Style.PLAIN if symbol.codes else Style.INPUT
        for row, column, key in cells_of(block):
            try:
                value = value_of(key)
            except LookupError as error:
                raise NotationError(f"{symbol.name} has no value for {key}: {error}") from None
            content = value if isinstance(value, str) else float(value)
            page.cells[row, column] = ResultCell(content, style, symbol.number_format or FITTED)
        if symbol.bounds:
            page.limits.append((block.area, symbol.bounds))


def _twin(block: Placement, other: Placement, row: int, column: int) -> str:
    """The reference, as seen from `block`, to the same element of `other`."""
    cell = Area(other.sheet, *(row + other.top - block.top, column + other.left - block.left) * 2)
    return cell.local() if other.sheet == block.sheet else str(cell)


def _changes(page: Page, block: Placement, benchmark: Placement, target: Placement) -> None:
    for row, column, _ in cells_of(block):
        old = _twin(block, benchmark, row, column)
        # Rounding keeps a minus sign off a change that is only floating-point noise.
        change = f'IF(ABS({old})<1E-9,"–",ROUND(({a1(row, column)}-{old})/ABS({old}),12))'
        beside = row, column + target.left - block.left
        page.compute(*beside, change, PERCENT_CHANGE)
        page.to_the_right.add(beside)


def _describe(page: Page, symbol: Symbol, block: Placement) -> None:
    """The unit, and each row's origin, naming the elements whose origin differs."""
    page.paragraph(page.area(block.top, 4), symbol.unit, Style.NOTE)
    origin_of = picker(symbol.origin, block.domain)
    for row, cells in groupby(cells_of(block), key=lambda cell: cell[0]):
        by_origin: dict[str, list[str]] = {}
        for _, _, key in cells:
            by_origin.setdefault(origin_of(key), []).extend(key[-1:])
        usual, *others = sorted(by_origin, key=lambda origin: -len(by_origin[origin]))
        exceptions = (f"{', '.join(by_origin[origin])}: {origin}" for origin in others)
        page.paragraph(page.area(row, 5), "; ".join([usual, *exceptions]), Style.NOTE)


def _read_in_a_run(model: Model) -> Iterator[str]:
    """The symbols that a shock could reach, and those that scenarios and dynamics set."""
    nodes = [side for each in model.equations for side in (each.left, each.right)]
    for symbol in model.symbols.values():
        if symbol.kind in (Kind.DEFINED, Kind.INDICATOR) and symbol.formula:
            nodes.append(symbol.formula)
    while nodes:
        node: Node = nodes.pop()
        if isinstance(node, Ref):
            yield node.name
        elif isinstance(node, Call) and node.name != "BASE":
            nodes.extend(node.args)
    dynamics = model.dynamics
    keys = [*dynamics.paths, *dynamics.next_period, *dynamics.from_baseline]
    keys += [key for scenario in model.scenarios for key in scenario.changes]
    yield from (key.partition("[")[0] for key in keys)
