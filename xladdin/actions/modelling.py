"""The buttons that start a model: New model, Mark as variables and Mark as residuals."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import workbook
from pysolver.book.address import Area, Position
from pysolver.book.edits import Edits
from pysolver.book.snapshot import Sheet, Snapshot
from pysolver.common.wording import counted
from pysolver.errors import BadInput
from workbook.catalog import inputs_of
from xladdin.desk.protocol import Desk, Outcome

_LONGEST_NAME_FORMULA = 2000
_OFFERS = {
    "The data that come with it": (),
    "My own table": ("data",),
    "My own table, with a mapping that groups its sectors": ("data", "mapping"),
    "My domestic table and its table of imports": ("data", "imports"),
    "My domestic table, its table of imports and a mapping": ("data", "imports", "mapping"),
}
_PICKS = {
    "data": "Choose your table",
    "imports": "Choose the table of imports",
    "mapping": "Choose the mapping",
}


def new_model(desk: Desk) -> Outcome:
    models = workbook.models()
    model = models[desk.choose("Which model?", [f"{m.name}: {m.description}" for m in models])]
    tables = _own_tables(desk, model)
    if tables is None:
        return _new_template(desk, model)
    desk.progress(f"Building {model.name}")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, model.path.name)
        findings = _build(desk, model, path, tables)
        desk.open_new(path)
    opened = f"Opened a new {model.name} workbook. It is not saved yet: save it as .xlsx."
    return Outcome("\n".join([opened, *findings]))


def mark_variables(desk: Desk) -> Outcome:
    return _mark(desk, "Variables", formulas=False)


def mark_residuals(desk: Desk) -> Outcome:
    return _mark(desk, "Residuals", formulas=True)


def _own_tables(desk: Desk, model: workbook.ModelInfo) -> dict[str, Path] | None:
    """None if the user wants a template."""
    takes = inputs_of(model)
    if "data" not in takes:
        return {}
    offers = {text: tables for text, tables in _OFFERS.items() if takes.issuperset(tables)}
    options = [*offers, *(["A template to fill in with my figures"] if model.template else [])]
    tables = offers.get(options[desk.choose(f"Which data for {model.name}?", options)])
    return None if tables is None else {name: desk.pick_file(_PICKS[name]) for name in tables}


def _build(desk: Desk, model: workbook.ModelInfo, path: Path, tables: dict[str, Path]) -> list[str]:
    """Asks what the command line would want as an option. Returns what was made of the data."""
    from pysolver.tables import ReadOptions
    from pysolver.tables.numbers import AmbiguousNumber
    from pysolver.tables.sources import SeveralSheets

    options, can_ask = ReadOptions(), "options" in inputs_of(model)
    while True:
        findings: list[str] = []
        try:
            workbook.new(
                model.name,
                path,
                data=tables.get("data"),
                mapping=tables.get("mapping"),
                imports=tables.get("imports"),
                options=None if options == ReadOptions() else options,
                progress=desk.progress,
                report=findings.append,
            )
        except AmbiguousNumber as doubt:
            if options.decimal or not can_ask:
                raise
            comma = desk.choose(f"{doubt.question} What marks the decimals?", ("Point", "Comma"))
            options = replace(options, decimal="," if comma else ".")
        except SeveralSheets as doubt:
            if options.sheet or not can_ask or Path(doubt.file) != tables["data"]:
                raise
            sheet = desk.choose("Which sheet holds the table?", doubt.sheets)
            options = replace(options, sheet=doubt.sheets[sheet])
        else:
            return findings


def _new_template(desk: Desk, model: workbook.ModelInfo) -> Outcome:
    sectors = _count(desk, "How many sectors?", 5)
    energy = _count(desk, "How many of them make energy goods?", 1)
    groups = _count(desk, "How many household groups?", 1)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "Table.xlsx")
        workbook.template(model.name, path, sectors=sectors, energy=energy, groups=groups)
        desk.open_new(path)
    return Outcome(
        "Type your figures over the invented ones and save the workbook as .xlsx. "
        "Then click New model again and choose My own table."
    )


def _count(desk: Desk, question: str, default: int) -> int:
    answer = desk.ask(question, str(default)).strip()
    if not answer.isdecimal():
        raise BadInput(f"{question} Answer with a whole number, not {answer!r}.")
    return int(answer)


def _mark(desk: Desk, stem: str, formulas: bool) -> Outcome:
    areas = desk.selection()
    if not areas:
        raise BadInput(f"Select the cells to mark as {stem.lower()} first.")
    book = desk.snapshot()
    kind = "formula" if formulas else "number"
    count = len({(a.sheet, p) for a in areas for p in _counting(book.sheets[a.sheet], a, formulas)})
    if not count:
        advice = (
            "Select the formulas that must become 0."
            if formulas
            else "Select the unknowns, with a starting value typed in each; formulas do not count."
        )
        raise BadInput(f"The selection holds no {kind}. {advice}")
    formula = ",".join(area.absolute() for area in areas)
    if len(formula) > _LONGEST_NAME_FORMULA:
        raise BadInput("The selection has too many separate pieces. Mark it in several goes.")
    names = _names_to_define(desk, book, stem)
    desk.apply(Edits(names=dict.fromkeys(names, formula)))
    place = str(areas[0]) + (f" and {len(areas) - 1} more" if len(areas) > 1 else "")
    return Outcome(f"{names[0]} is now {place}, with {counted(count, kind)}.")


def _counting(sheet: Sheet, area: Area, formulas: bool) -> Iterator[Position]:
    for position, value in sheet.values.items():
        fits = area.holds(*position) and sheet.is_computed(position) == formulas
        if fits and (formulas or isinstance(value, float)):
            yield position


def _names_to_define(desk: Desk, book: Snapshot, stem: str) -> list[str]:
    """The solver joins `stem` and every `stem_anything`, so replacing must move them all."""
    family = [each for each in book.names if f"{each.name}_".lower().startswith(f"{stem}_".lower())]
    if not family:
        return [stem]
    question = f"{stem} already covers {', '.join(each.formula for each in family)[:120]}."
    if desk.choose(question, ["Replace that by the selection", "Add the selection to it"]) == 0:
        if own := next((each for each in family if each.sheet), None):
            raise BadInput(f"{own.name} belongs to the sheet {own.sheet}. Delete that name first.")
        return [each.name for each in family]
    taken = {each.name.lower() for each in family}
    numbered = (f"{stem}_{number}" for number in range(2, len(taken) + 3))
    return [next(name for name in numbered if name.lower() not in taken)]
