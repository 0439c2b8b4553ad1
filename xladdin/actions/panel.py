"""The buttons that open the panel, and those that it serves while it is open."""

from __future__ import annotations

from collections.abc import Callable

from pysolver.errors import BadInput
from xladdin.desk.protocol import Cancelled, Desk, Outcome
from xladdin.desk.resident_link import Gone, Link, link_to, receive, send

StartPanel = Callable[[], Link]
"""Starts serving the panel for the clicked workbook."""

_ENDED = "The panel's process ended during the work. Click Check, and then try again."


def show_panel(desk: Desk, view: str, start: StartPanel) -> None:
    from xladdin.desk.browser import open_in_browser

    desk.progress("Opening the panel")
    link = link_to(desk.identity()) or start()
    if not open_in_browser(link.ask(signpost=view)["signpost"]):
        raise BadInput(
            "No web browser could be started. Choose a default browser, and click again."
        )


def through_the_panel(desk: Desk, button: str) -> Outcome | None:
    """Have the click done where the model is compiled. None if no panel is open and free."""
    if (link := link_to(desk.identity())) is None:
        return None
    stopping = False
    try:
        with link.connected() as connection:
            send(connection, button=button)
            while "line" in (reply := receive(connection)):
                try:
                    desk.progress(reply["line"])
                except Cancelled:
                    stopping = True
                send(connection, stop=stopping)
    except Gone:
        raise BadInput(_ENDED) from None
    if "stopped" in reply:
        raise Cancelled
    return None if "busy" in reply else Outcome(reply["message"], reply["ok"])
