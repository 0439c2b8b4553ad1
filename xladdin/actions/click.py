"""Run one button, and turn whatever happens into a short message."""

from __future__ import annotations

import time
import traceback
from contextlib import suppress

from pysolver.errors import BadInput, CgesheetError
from xladdin.actions.buttons import BUTTONS, Button
from xladdin.actions.wording import for_the_ribbon
from xladdin.desk import store
from xladdin.desk.history import History
from xladdin.desk.live import LiveDesk
from xladdin.desk.protocol import Cancelled, Outcome


def click(name: str, desk: LiveDesk) -> Outcome | None:
    """None if the user cancelled."""
    outcome, fault = None, None
    try:
        outcome = _run(name, desk)
    except Cancelled:
        pass
    except CgesheetError as error:
        outcome = Outcome(str(error), ok=False)
    except MemoryError:
        outcome = Outcome("This machine has too little memory for the job.", ok=False)
    except Exception as error:
        fault = traceback.format_exc()
        outcome = Outcome(desk.explain(error), ok=False)
    outcome = outcome and Outcome(for_the_ribbon(outcome.message), outcome.ok)
    _note(name, desk, outcome, fault)
    desk.tell(outcome)
    return outcome


def _run(name: str, desk: LiveDesk) -> Outcome:
    if name not in BUTTONS:
        raise BadInput("This button is from another version. Run `cgesheet addin install` again.")
    button = BUTTONS[name]
    try:
        outcome = button.action()(desk)
    finally:
        problem = _keep_for_undo(button, desk)
    return Outcome(outcome.message + problem, outcome.ok)


def _keep_for_undo(button: Button, desk: LiveDesk) -> str:
    if button.name == "undo_solve":
        return ""
    try:
        for change in desk.changes:
            History(desk.identity()).add(button.label, change)
    except OSError as error:
        return f"\nThis cannot be undone: {store.folder()} is not writable ({error.strerror})."
    return ""


def _note(name: str, desk: LiveDesk, outcome: Outcome | None, fault: str | None) -> None:
    """For `addin status` and bug reports."""
    note = {
        "button": name,
        "program": desk.program,
        "message": outcome.message if outcome else "Cancelled.",
        "ok": outcome is None or outcome.ok,
        "fault": fault,
        "first_read": desk.first_read,
        "finished": time.time(),
        "seconds": desk.seconds,
    }
    with suppress(OSError):
        store.save(store.LAST_CLICK, note)
