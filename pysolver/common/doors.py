"""The door that the user came by, so that a message can give its remedy in that door's words."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum
from typing import NamedTuple


class Door(Enum):
    COMMAND = "command"
    RIBBON = "ribbon"
    PANEL = "panel"
    PYTHON = "python"


class Setting(NamedTuple):
    """What the other doors call an option of the command line."""

    argument: str
    label: str
    form: str = "Balance"
    """The panel's form that has a field with this label."""


SETTINGS = {
    "--accounts": Setting("accounts", "Accounts", "New model"),
    "--data": Setting("data", "Your table", "New model"),
    "--decimal": Setting("decimal", "Decimal mark"),
    "--emissions": Setting("emissions", "Emissions", "New model"),
    "--encoding": Setting("encoding", "Encoding"),
    "--epsilon": Setting("epsilon", "Epsilon"),
    "--fill-zeros": Setting("fill_zeros", "Fill zeros"),
    "--imports": Setting("imports", "Table of imports", "New model"),
    "--keep-signs": Setting("keep_signs", "Keep signs"),
    "--keep-trying": Setting("keep_trying", "Keep trying", "Simulate"),
    "--mapping": Setting("mapping", "Mapping", "New model"),
    "--max-iterations": Setting("max_iterations", "Most iterations"),
    "--method": Setting("method", "Method"),
    "--negatives": Setting("negatives", "Negative cells"),
    "--parameters": Setting("parameters", "Parameters", "New model"),
    "--partial-targets": Setting("partial_targets", "Partial targets"),
    "--penalty": Setting("penalty", "Penalty"),
    "--periods": Setting("periods", "Periods", "New model"),
    "--procedure": Setting("procedure", "Procedure"),
    "--rescale": Setting("rescale", "Rescale"),
    "--sam": Setting("sam", "Social accounting matrix"),
    "--select": Setting("select", "Which table"),
    "--sheet": Setting("sheet", "Sheet"),
    "--step": Setting("step", "Step", "Elasticities"),
    "--stocks": Setting("stocks", "Stock changes"),
    "--strict": Setting("strict", "Strict", "Simulate"),
    "--tolerance": Setting("tolerance", "Tolerance"),
    "--wage-share": Setting("wage_share", "Wage share", "New model"),
}

_door = ContextVar("door", default=Door.PYTHON)


def current_door() -> Door:
    return _door.get()


@contextmanager
def entered(door: Door) -> Iterator[None]:
    """Holds for this thread alone: a new thread or process must enter the door again."""
    token = _door.set(door)
    try:
        yield
    finally:
        _door.reset(token)


def remedy(*, command: str, python: str, panel: str, ribbon: str | None = None) -> str:
    """The words for the present door. The ribbon has the panel's, unless it is given its own.

    Call it when the message is made, never on import.
    """
    return {
        Door.COMMAND: command,
        Door.PYTHON: python,
        Door.PANEL: panel,
        Door.RIBBON: panel if ribbon is None else ribbon,
    }[current_door()]


def option(flag: str, value: str | float | bool | None = None) -> str:
    """One of `SETTINGS` as the present door names it, with a value. True switches it on."""
    argument, label, form = SETTINGS[flag]
    bare = value is None or value is True
    field = f'"{label}"' if bare else f'"{label}: {value}"'
    literal = f'"{value}"' if isinstance(value, str) else value
    # The method is the one setting that the Balance button asks for itself.
    asked = "method" if bare else f"the method {value}"
    return remedy(
        command=flag if bare else f"{flag} {value}",
        python=f"`{argument}`" if value is None else f"{argument}={literal}",
        panel=field,
        ribbon=asked if flag == "--method" else f"{field} (under Panel, {form})",
    )
