"""The buttons of the Studies group."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import cached_property
from itertools import pairwise

import pysolver
from pysolver.book.address import Area, Cell
from pysolver.errors import BadInput
from pysolver.model.model import Model
from pysolver.studies.inputs.cells import typed_number
from pysolver.studies.inputs.dynamics import read_dynamics
from pysolver.studies.inputs.scenarios import Scenario, choose, read_scenarios
from pysolver.studies.inputs.uncertainty import UNCERTAINTY
from xladdin.actions.cross_check import SeenOnce, disagreement
from xladdin.desk.protocol import Cancelled, Desk, Outcome

_PRESENT = "The inputs as they are now"
_RESULTS = "Which results? Type keys, such as GDP X. Leave this empty for the indicators."
_MEASURES = (
    "Elasticities: per cent for one per cent",
    "Derivatives: units for one unit",
    "Finite steps: elasticities from solving again after a step",
)
_MOST_PERIODS_LISTED, _MOST_SCENARIOS_LISTED = 30, 3
_KEY = re.compile(r"(?:'[^']*'|\[[^\]]*\]|[^\s,;])+")


def run_scenarios(desk: Desk) -> Outcome:
    desk.require_room("CompaRes")
    comparison = pysolver.run(desk, progress=desk.progress)
    warned = comparison.warnings or any(each.warnings for each in comparison.scenarios.values())
    return _show(
        desk,
        "CompaRes",
        comparison.summary(_MOST_SCENARIOS_LISTED),
        comparison.converged and not warned,
    )


def load_scenario(desk: Desk) -> Outcome:
    book = _Open(desk)
    names = [each.name for each in choose(book.scenarios, [])]
    name = names[desk.choose("Load which scenario?", names)] if len(names) > 1 else names[0]
    period = book.ask_period()
    solution = pysolver.solve(book.host, scenario=name, period=period, progress=desk.progress)
    return book.confirmed(solution, f"Loaded {name}{f', period {period}' if period else ''}.")


def swap(desk: Desk) -> Outcome:
    book = _Open(desk)
    variable = book.ask("Hold which variable? Type its key.", book.selected_key(unknown=True))
    nodes = book.model.find(variable)
    now = f" It is {book.model.numbers(nodes)[0]:.10g} now." if len(nodes) == 1 else ""
    target = desk.ask(
        f"Hold {variable} at which value?{now} Type a number, a factor such as *1.02, or nothing "
        "to keep it where it is."
    ).strip()
    freed = book.ask(f"Which input should be solved for, in place of {variable}?")
    changes = [_change(variable, target)] if target else []
    swaps = f"{variable}={freed}"
    solution = pysolver.solve(
        book.host, swaps=swaps, changes=changes, show=freed, progress=desk.progress
    )
    found = [f"{key} = {solution.values[key]:.8g}" for key in solution.shown if solution.converged]
    return book.confirmed(solution, f"{'; '.join(found[:8])}{' …' if len(found) > 8 else ''}.")


def elasticities(desk: Desk) -> Outcome:
    desk.require_room("Elasticities")
    book = _Open(desk)
    to = book.ask("To which inputs? Type keys, with spaces between.", book.selected_key())
    of = _KEY.findall(desk.ask(_RESULTS))
    measure = desk.choose("In which measure?", _MEASURES)
    step = None
    if measure == 2:
        typed = book.ask("By which share should each input move? For 1%, type 0.01.", "0.01")
        if (step := typed_number(typed)) is None:
            raise BadInput(f'"{typed}" is not a number such as 0.01.')
    table = pysolver.elasticities(
        book.host,
        of=of,
        to=_KEY.findall(to),
        derivatives=measure == 1,
        step=step,
        progress=desk.progress,
    )
    return _show(desk, "Elasticities", table.summary(), not table.warnings)


def decompose(desk: Desk) -> Outcome:
    desk.require_room("Decomposition")
    book = _Open(desk)
    scenario = book.ask_scenario("Split the effect of what?")
    result = pysolver.decompose(book.host, scenario=scenario, progress=desk.progress)
    return _show(desk, "Decomposition", result.summary(), not result.warnings)


def sensitivity(desk: Desk) -> Outcome:
    desk.require_room("Sensitivity")
    book, ranges = _Open(desk), ""
    if book.model.snapshot.sheet(UNCERTAINTY) is None:
        selected = book.selected_key()
        ranges = book.ask(
            "Which inputs are uncertain? Type ranges with spaces between, such as A=0.5:2 for "
            f"values or B*=0.8:1.2 for factors. To keep a list, add a sheet {UNCERTAINTY} with "
            "the headings Key, Low, High and Distribution.",
            selected and f"{selected}*=0.8:1.2",
        )
    scenario = book.ask_scenario("Around what?")
    draws = typed_number(book.ask("How many draws?", "256").replace(",", "").replace(" ", ""))
    if draws is None or draws != int(draws):
        raise BadInput("The number of draws must be a whole number, such as 256.")
    result = pysolver.sensitivity(
        book.host, vary=_ranges(ranges), draws=int(draws), scenario=scenario, progress=desk.progress
    )
    return _show(
        desk,
        "Sensitivity",
        result.summary(),
        not (result.failures or result.failed_checks or result.warnings),
    )


def sweep(desk: Desk) -> Outcome:
    desk.require_room("Sweep")
    book = _Open(desk)
    selected = book.selected_key()
    over = book.ask(
        "Sweep what? Type KEY=FROM:TO:POINTS, such as T=1.5:2.5:21, or KEY*=0.9:1.1:11 for "
        "factors. For a grid, add a second range after a space.",
        selected and f"{selected}*=0.9:1.1:11",
    )
    of = _KEY.findall(desk.ask(_RESULTS))
    ways = ["Solve once, with the inputs as they are now", "Run the baseline to its last period"]
    period = "last" if book.periods and desk.choose("At each point, do what?", ways) else None
    result = pysolver.sweep(
        book.host, over=_ranges(over), of=of, period=period, progress=desk.progress
    )
    if not result.solved:
        return Outcome(f"{result.summary()}\nThe workbook is unchanged.", ok=False)
    return _show(desk, "Sweep", result.summary(), result.converged and not result.book_warnings)


class _Open:
    """The workbook, read once for the questions and the study."""

    def __init__(self, desk: Desk) -> None:
        self.desk, self.host = desk, SeenOnce(desk)
        self.model = Model(self.host.snapshot())

    @cached_property
    def periods(self) -> list[str]:
        dynamics = read_dynamics(self.model)
        return dynamics.periods if dynamics else []

    @cached_property
    def scenarios(self) -> list[Scenario]:
        return read_scenarios(self.model, dynamic=bool(self.periods))

    def ask(self, question: str, default: str = "") -> str:
        if answer := self.desk.ask(question, default).strip():
            return answer
        raise Cancelled

    def ask_scenario(self, question: str) -> str | None:
        names = [each.name for each in self.scenarios]
        return [None, *names][self.desk.choose(question, [_PRESENT, *names]) if names else 0]

    def ask_period(self) -> str | None:
        periods = self.periods
        if len(periods) > _MOST_PERIODS_LISTED:
            return self.ask(f"Which period, from {periods[0]} to {periods[-1]}?", periods[-1])
        return periods[self.desk.choose("Which period?", periods)] if periods else None

    def selected_key(self, unknown: bool = False) -> str:
        """That of the first selected cell, if it is an input (or an unknown); else nothing."""
        model = self.model
        for area in self.desk.selection()[:1]:
            node = model.calculator.cells.node(Cell(area.sheet, area.top, area.left))
            if (
                node
                and isinstance(model.value(node), float)
                and (node in model.unknowns) == unknown
            ):
                with suppress(BadInput):
                    key = model.keys.key(node)
                    found = model.find(key) if unknown else model.find_inputs(key)
                    return key if node in found else str(model.cell(node))
        return ""

    def confirmed(self, solution: pysolver.Solution, heading: str) -> Outcome:
        if not solution.converged:
            return Outcome(f"{solution.summary()}\nThe workbook is unchanged.", ok=False)
        if objection := disagreement(solution, self.host.snapshot(), self.desk):
            return Outcome(f"{objection}\n{solution.summary()}", ok=False)
        return Outcome(f"{heading}\n{solution.summary()}", ok=not solution.warnings)


def _change(key: str, typed: str) -> str:
    multiplies = typed.startswith("*")
    number = typed_number(typed.lstrip("*= "), is_factor=multiplies)
    if number is None:
        raise BadInput(f'"{typed}" is neither a number nor a factor such as *1.02.')
    return f"{key}{'*=' if multiplies else '='}{number!r}"


def _ranges(text: str) -> list[str]:
    """A space parts two ranges only if a new key and its equals sign follow."""
    key = r"(?:'[^']*'|\[[^\]]*\]|[^\s=;,:*])+"
    starts = [found.start(1) for found in re.finditer(rf"(?:^|[\s;])({key})\s*\*?=", text)]
    bounds = pairwise([0, *starts[1:], len(text)])
    return [piece for start, end in bounds if (piece := text[start:end].strip(" ;,"))]


def _show(desk: Desk, sheet: str, message: str, ok: bool) -> Outcome:
    desk.select(Area(sheet, 1, 1, 1, 1))
    return Outcome(f"{message}\nThe results are on {sheet}.", ok)
