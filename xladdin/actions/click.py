"""Run one button, and turn whatever happens into a short message."""

from __future__ import annotations

import time
import traceback
from contextlib import suppress

from pysolver.common.doors import Door, entered
from pysolver.errors import BadInput, CgesheetError
from xladdin.actions.buttons import BUTTONS, Button
from xladdin.actions.panel import StartPanel, show_panel, through_the_panel
from xladdin.actions.wording import for_the_ribbon
from xladdin.desk import store
from xladdin.desk.history import keep_for_undo
from xladdin.desk.live import LiveDesk
from xladdin.desk.protocol import Cancelled, Outcome


def click(name: str, desk: LiveDesk, start_panel: StartPanel | None = None) -> Outcome | None:
    """None if the user cancelled, or there is nothing to say."""
    outcome, fault, unsaid = None, None, "Opened the panel."
    try:
        outcome = _run(name, desk, start_panel)
    except Cancelled:
        unsaid = "Cancelled."
    except CgesheetError as error:
        outcome = Outcome(str(error), ok=False)
    except MemoryError:
        outcome = Outcome("This machine has too little memory for the job.", ok=False)
    except Exception as error:
        fault = traceback.format_exc()
        outcome = Outcome(desk.explain(error), ok=False)
    outcome = outcome and Outcome(for_the_ribbon(outcome.message), outcome.ok)
    _note(name, desk, outcome or Outcome(unsaid), fault)
    desk.tell(outcome)
    return outcome


def _run(name: str, desk: LiveDesk, start_panel: StartPanel | None) -> Outcome | None:
    if name not in BUTTONS:
        raise BadInput("This button is from another version. Run `cgesheet addin install` again.")
    button = BUTTONS[name]
    if button.view is not None:
        if start_panel is None:
            raise BadInput(f"{button.label} opens the panel, which cannot be started from here.")
        show_panel(desk, button.view, start_panel)
        return None
    return (through_the_panel(desk, name) if button.compiles else None) or perform(button, desk)


@entered(Door.RIBBON)
def perform(button: Button, desk: LiveDesk) -> Outcome:
    try:
        outcome = button.action()(desk)
    finally:
        problems = keep_for_undo(button.label, desk)
    lines = [outcome.message, *desk.warnings, *problems]
    return Outcome("\n".join(lines), outcome.ok and not desk.warnings)


def _note(name: str, desk: LiveDesk, outcome: Outcome, fault: str | None) -> None:
    """For `addin status` and bug reports."""
    note = {
        "button": name,
        "program": desk.program,
        "message": outcome.message,
        "ok": outcome.ok,
        "fault": fault,
        "first_read": desk.first_read,
        "finished": time.time(),
        "seconds": desk.seconds,
    }
    with suppress(OSError):
        store.save(store.LAST_CLICK, note)
