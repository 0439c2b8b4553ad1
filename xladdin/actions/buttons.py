"""The buttons. Excel's ribbon and Calc's toolbars and menu are all generated from this table."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from xladdin.desk.protocol import Desk, Outcome

_PANEL = "panel"


@dataclass(frozen=True)
class Button:
    module: str
    """In `xladdin.actions`."""
    name: str
    """The function there, or the panel's view. It also names the icon and the VBA callback."""
    label: str
    tip: str
    needs_workbook: bool = True

    @property
    def view(self) -> str | None:
        """Where the button opens the panel, if it does."""
        if self.module != _PANEL:
            return None
        return "" if self.name == "open_panel" else self.name

    @property
    def compiles(self) -> bool:
        return self.module == "solving"

    def action(self) -> Callable[[Desk], Outcome]:
        return getattr(import_module(f"xladdin.actions.{self.module}"), self.name)


@dataclass(frozen=True)
class Group:
    label: str
    colour: str
    """Of its icons, as RRGGBB."""
    buttons: tuple[Button, ...]


GROUPS = (
    Group(
        "Equilibrium",
        "2E7D32",
        (
            Button(
                "solving",
                "solve",
                "Solve",
                "Find the values of the unknowns at which every equation holds, and write them in.",
            ),
            Button(
                "solving",
                "check",
                "Check",
                "Test the equations at the present values, and jump to the worst one.",
            ),
            Button(
                "undoing",
                "undo_solve",
                "Undo",
                "Take back the last solve, reset, rebuild or change from the panel.",
            ),
            Button(
                "solving",
                "reset",
                "Reset to benchmark",
                "Return the parameters and the unknowns to their base-year values.",
            ),
        ),
    ),
    Group(
        "Model",
        "2F5597",
        (
            Button(
                _PANEL,
                "new_model",
                "New model",
                "Open one of the ready-made models, on its own data or on your table.",
                needs_workbook=False,
            ),
            Button(
                "rebuilding",
                "rebuild",
                "Rebuild",
                "Lay the sheets out anew from Algebra, and keep your data, changes and charts.",
            ),
            Button(
                _PANEL,
                "explain",
                "Explain",
                "Show the selected cell's formula in keys, with its terms and what reads it.",
            ),
            Button(
                "marking",
                "mark_variables",
                "Mark as variables",
                "Name the selected cells Variables: the numbers that Solve may change.",
            ),
            Button(
                "marking",
                "mark_residuals",
                "Mark as residuals",
                "Name the selected cells Residuals: the formulas that Solve must bring to 0.",
            ),
        ),
    ),
    Group(
        "Studies",
        "C55A11",
        (
            Button(
                _PANEL,
                "open_panel",
                "Panel",
                "Open the panel in your browser: change an input, and see the result as you type.",
            ),
            Button(
                _PANEL,
                "run_scenarios",
                "Run scenarios",
                "Solve every column of the Scenarios sheet, and compare the results on CompaRes.",
            ),
            Button(
                _PANEL,
                "load_scenario",
                "Load scenario",
                "Put one scenario, or one year of it, into ParSimu and VarSimu.",
            ),
            Button(
                _PANEL,
                "swap",
                "Swap",
                "Hold a variable at a target, and solve for an input in its place.",
            ),
            Button(
                _PANEL,
                "elasticities",
                "Elasticities",
                "By how many per cent each result moves when an input rises by one per cent.",
            ),
            Button(
                _PANEL,
                "decompose",
                "Decompose",
                "Split a scenario's effect into the contributions of its changes.",
            ),
            Button(
                _PANEL,
                "sensitivity",
                "Sensitivity",
                "Show how far the results depend on uncertain parameters.",
            ),
            Button(
                _PANEL,
                "sweep",
                "Sweep",
                "Move one or two inputs through a range, and chart the results along the way.",
            ),
        ),
    ),
    Group(
        "Data",
        "7030A0",
        (
            Button(
                "balance",
                "balance_selection",
                "Balance",
                "Adjust the selected table to its row and column targets.",
            ),
            Button(
                "travel",
                "update_travel_times",
                "Update travel times",
                "Work out the shortest times between the regions from the road links.",
            ),
        ),
    ),
)

BUTTONS = {button.name: button for group in GROUPS for button in group.buttons}
