"""The first sheet: what this is, what to do, the live state and the checks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from pysolver.book.address import Area, Cell
from pysolver.book.results import Style
from workbook.builder.layout.page import SCIENTIFIC, Mark, Page
from workbook.builder.layout.translate import Places, Translator
from workbook.builder.model import Model
from workbook.builder.sheets.acta import TOLERANCE, Acta
from workbook.builder.sheets.keyed import KeyedSheet

_MOST_ELEMENTS = 24


class Start:
    def __init__(self, model: Model, places: Places, data: KeyedSheet | None) -> None:
        self.page = Page("Start", widths={1: 19, 2: 88, 3: 10}, portrait=True)
        self.model, self.places, self.data = model, places, data
        self.checks: Area | None = None

    def write(self, actas: Sequence[Acta], sheets: Mapping[str, str]) -> None:
        """`actas` is Acta, then the calibration system if any; `sheets` has each one's purpose."""
        page, model = self.page, self.model
        page.title(model.title)
        for text in model.about:
            self._paragraph(text)
        self._steps(sheets)
        self._section("State")
        state = page.row
        page.row += 3 + bool(model.checks)
        if model.checks:
            self._write_checks()
        self._state(state, actas)
        self._section("Sheets")
        for name, purpose in sheets.items():
            page.links[page.row, 1] = name
            self._entry(name, purpose)
        self._colour_key()
        self._sets()
        if model.sources:
            self._section("Sources")
        for source in model.sources:
            self._paragraph(source)

    def _section(self, title: str) -> None:
        self.page.row += 1
        self.page.band([title], Style.SECTION, 3)

    def _paragraph(self, text: str) -> None:
        page = self.page
        page.paragraph(page.area(page.row, 1, page.row, 3), text)
        page.heights[page.row] = page.heights.get(page.row, 15) + 4
        page.row += 1

    def _entry(self, label: str, text: str, style: Style = Style.LABEL) -> None:
        page = self.page
        page.paragraph(page.area(page.row, 1), label, style)
        page.paragraph(page.area(page.row, 2), text)
        page.indented.add((page.row, 2))
        page.row += 1

    def _steps(self, sheets: Mapping[str, str]) -> None:
        self._section("Three steps to a first result")
        shock = self.model.first_shock or "On ParSimu, type a new value over a parameter."
        self._entry("1  Change", f"{shock} The equations that no longer hold turn red on Acta.")
        self._entry(
            "2  Solve",
            "Click Solve in the cgesheet add-in for Excel or LibreOffice.\n"
            "Or save, close, and run:  cgesheet solve FILE.xlsx",
        )
        results = "Indicators and VarSimu show" if "Indicators" in sheets else "VarSimu shows"
        self._entry(
            "3  Read",
            f"{results} the results with their changes from the benchmark. Reset takes you back.",
        )

    def _state(self, row: int, actas: Sequence[Acta]) -> None:
        page = self.page
        largest = f"MAX({','.join(acta.errors.absolute() for acta in actas)})"
        solved = (
            f'IF(B{row + 1}<{TOLERANCE},"Solved: every equation holds","Not solved: click Solve")'
        )
        broken = '"Not solved: an equation shows an error; see the red cells on Acta"'
        lines = [
            ("Model", f"IF(ISNUMBER(B{row + 1}),{solved},{broken})"),
            ("Largest residual", f'IFERROR({largest},"error")'),
            ("Sum of squares", f'IFERROR({actas[0].total.absolute()},"error")'),
        ]
        verdicts = {row: f"IFERROR(B{row + 1}+0<{TOLERANCE},FALSE)"}
        if self.checks:
            verdicts[row + 3] = passes = f"IFERROR(AND({self.checks.local('$')}),FALSE)"
            lines.append(("Checks", f'IF({passes},"All pass","Some fail: see below")'))
        for line, (label, formula) in enumerate(lines, row):
            page.put(line, 1, label, Style.LABEL)
            page.compute(line, 2, formula, SCIENTIFIC)
            page.indented.add((line, 2))
        for line, good in verdicts.items():
            page.rules.append((page.area(line, 2), good, Mark.GOOD))
            page.rules.append((page.area(line, 2), f"NOT({good})", Mark.BAD))

    def _write_checks(self) -> None:
        page = self.page
        self._section("Checks")
        top = page.row
        if self.data and any(check.on_data for check in self.model.checks):
            self.data.section("Balance checks")
        for check in self.model.checks:
            target = self.data.page if check.on_data and self.data else page
            translator = Translator(self.places, target.name, check.label, base=check.on_data)
            test = check.condition
            formula = str(test) if isinstance(test, Cell) else translator.formula(test)
            if self.data and target is not page:
                cell = target.area(target.row, self.data.left)
                target.paragraph(target.area(cell.top, 3), check.label)
                target.compute(cell.top, cell.left, formula, "General")
                target.mark_truth(cell)
                target.row += 1
                formula = cell.absolute()
            page.compute(page.row, 3, formula, "General")
            page.paragraph(page.area(page.row, 1, page.row, 2), check.label)
            page.row += 1
        self.checks = page.area(top, 3, page.row - 1)
        page.mark_truth(self.checks)

    def _colour_key(self) -> None:
        page = self.page
        self._section("Colours")
        self._entry("Input", "Yours to change.", Style.INPUT)
        self._entry("Formula", "Computed by the sheet.", Style.PLAIN)
        self._entry("Solved", "An unknown: Solve writes it.", Style.SOLVED)
        page.rules.append((page.area(page.row, 1), "TRUE", Mark.CHANGED))
        self._entry("Changed", "An input that differs from the benchmark.", Style.PLAIN)
        self._entry("Holds", "An equation or a check that is met.", Style.GOOD)
        self._entry("Does not hold", f"Off by {TOLERANCE} or more of its largest term.", Style.BAD)

    def _sets(self) -> None:
        described = {names: text for names, text in self.model.set_meanings.items() if text}
        if described:
            self._section("Indices")
        for names, meaning in described.items():
            elements = self.model.sets[names.partition(",")[0]]
            more = f", … ({len(elements)} in all)" if len(elements) > _MOST_ELEMENTS else ""
            listed = ", ".join(elements[:_MOST_ELEMENTS]) or "none"
            self._entry(names, f"{meaning[:1].upper()}{meaning[1:]}: {listed}{more}")
