"""From a model's declarations to a finished workbook."""

from __future__ import annotations

import tempfile
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import pysolver
from pysolver.book.address import Area
from pysolver.book.results import Style
from pysolver.book.snapshot import DefinedName, Sheet, Snapshot
from pysolver.common.atomic import require_writable, write_atomically
from pysolver.common.paths import FilePath
from pysolver.common.progress import Progress, quiet
from pysolver.engine.calculator import recalculate
from pysolver.errors import BadInput, NoSolution
from workbook.builder.algebra.declarations import Formula, Kind
from workbook.builder.algebra.notation import NotationError
from workbook.builder.layout.page import Page
from workbook.builder.layout.translate import Translator
from workbook.builder.layout.xlsx import Cached, draw_charts, write_xlsx
from workbook.builder.model import Model
from workbook.builder.sheets.acta import Acta
from workbook.builder.sheets.start import Start
from workbook.builder.sheets.studies import dynamics_page, scenarios_page
from workbook.builder.sheets.symbols import SymbolSheets

_TAB_COLOURS = dict.fromkeys(("Algebra", "Data", "ParSimu", "Scenarios", "Dynamics"), "FFC000")
_TAB_COLOURS |= dict.fromkeys(("VarSimu", "Indicators"), "70AD47")


@dataclass(frozen=True)
class Layout:
    pages: list[Page]
    names: dict[str, Area]


def build(model: Model, path: FilePath, *, finish: bool = True, progress: Progress = quiet) -> None:
    """Write the workbook, atomically.

    `finish` solves the calibration system, runs the scenarios and takes the model's own steps.
    """
    require_writable(path)
    progress("Laying out the sheets")
    layout = lay_out(model)
    progress("Computing the formulas")
    cached = _compute(layout)
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "draft.xlsx")
        progress("Writing the workbook")
        write_xlsx(draft, model.title, layout.pages, layout.names, cached)
        if finish:
            _finish(model, draft, progress)
        # Last, because a chart keeps a copy of its figures.
        draw_charts(draft, layout.pages)
        write_atomically(path, draft.read_bytes())


def lay_out(model: Model) -> Layout:
    symbols = SymbolSheets(model)
    places, read = symbols.places, cache(model.read)
    variables = symbols.span("VarSimu", Kind.VARIABLE)
    if variables is None or not model.equations:
        raise NotationError(f"{model.title} needs at least one variable and one equation.")

    def write_formula(page: Page, row: int, column: int, formula: Formula, style: Style) -> None:
        translator = Translator(places, page.name, formula.text, fixed=formula.at)
        text = translator.formula(read(formula.text))
        page.compute(row, column, text, formula.number_format or "General", style)

    acta = Acta(Page("Acta", purpose="The equations"), model.equations, places)
    names = {"Variables": variables, "Residuals": acta.residuals, "TotalResidual": acta.total}
    actas = [acta]
    calibrated = symbols.span("ParBase", Kind.CALIBRATED)
    if calibrated:
        page = Page("Calibration", purpose="Conditions that set the green cells of ParBase")
        actas.append(Acta(page, model.calibration_equations, places, base=True))
        names |= {"Calibration_Variables": calibrated, "Calibration_Residuals": actas[1].residuals}
    pages = [sheet.page for sheet in symbols.sheets.values()]
    after = [page.name for page in pages].index("VarSimu") + 1
    pages[after:after] = [each.page for each in actas]
    for extra in model.extra_sheets:
        extra.close()
        for (row, column), formula in extra.formulas.items():
            write_formula(extra.page, row, column, formula, Style.PLAIN)
        pages.append(extra.page)
    if model.dynamics.periods:
        pages.append(dynamics_page(model, write_formula))
    if model.scenarios:
        pages.append(scenarios_page(model, write_formula))
    start = Start(model, places, symbols.sheets.get("Data"))
    purposes = {page.name: page.purpose for page in pages}
    if model.scenarios:
        purposes["CompaRes"] = "The scenarios' results side by side, with charts"
    start.write(actas, purposes)
    if start.checks:
        names["Checks"] = start.checks
    for name, target in model.names.items():
        names[name] = places.run[target].area if isinstance(target, str) else target
    for page in pages:
        page.tab_colour = _TAB_COLOURS.get(page.name)
    return Layout([start.page, *pages], names)


def _compute(layout: Layout) -> Cached:
    """The value of every formula. The solver's cells become constants with those values."""
    sheets = {page.name: Sheet(page.name) for page in layout.pages}
    for page in layout.pages:
        sheet = sheets[page.name]
        for position, cell in page.cells.items():
            if cell.formula is not None:
                sheet.formulas[position] = cell.formula
            elif cell.value is not None:
                sheet.values[position] = cell.value
    names = [DefinedName(name, area.absolute()) for name, area in layout.names.items()]
    cached = recalculate(Snapshot(sheets, names))
    for page in layout.pages:
        for pasted in (cell for area in page.pasted for cell in area.cells()):
            value = cached.get(page.name, {}).get(pasted.position)
            if not isinstance(value, float):
                raise BadInput(
                    f"The data give no benchmark value for {page.cells[pasted.row, 1].value} "
                    f"({pasted} would be {value}). Look for a zero or negative figure that it uses."
                )
            cell = page.cells[pasted.position]
            page.cells[pasted.position] = replace(cell, value=value, formula=None)
    return cached


def _finish(model: Model, path: Path, progress: Progress) -> None:
    if model.calibration_equations:
        solution = pysolver.solve(path, reset=True, progress=progress)
        if not solution.converged:
            raise NoSolution(f"{model.title} could not be calibrated. {solution.message}")
    if model.scenarios:
        pysolver.run(path, progress=progress)
    for step in model.finishers:
        step(path)
