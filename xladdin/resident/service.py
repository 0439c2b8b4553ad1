"""Serve a workbook's panel, and its ribbon, until the workbook closes or nobody uses them."""

from __future__ import annotations

import secrets
import threading
from contextlib import suppress
from multiprocessing import AuthenticationError
from multiprocessing.connection import Connection, Listener
from pathlib import Path

from pysolver.errors import CgesheetError
from xladdin.actions.buttons import BUTTONS
from xladdin.actions.click import perform
from xladdin.desk import resident_link
from xladdin.desk.browser import Signposts
from xladdin.desk.protocol import Outcome
from xladdin.desk.resident_link import Link, receive, send
from xladdin.resident.bench import Bench, LiveBench
from xladdin.resident.panel.server import Panel
from xladdin.resident.workplace import OpenWorkbook, Stopped, Workplace

IDLE_SECONDS = 30 * 60.0
"""An open page keeps the process alive, but a browser may let a hidden tab sleep for a while."""
_SECONDS_BETWEEN_LINES = 0.1


class Service:
    """It answers from the moment that it is made. The jobs wait for `serve`."""

    def __init__(self, book: Path | OpenWorkbook) -> None:
        self.workplace = Workplace(book)
        self.panel = Panel(self.workplace)
        self.signposts = Signposts()
        self._listener: Listener | None = None

    def announce(self) -> Link:
        """Let clicks in the open workbook find this process."""
        live, key = self.workplace.live, secrets.token_hex(32)
        assert live is not None
        self._listener = Listener(authkey=key.encode())
        self._link = Link(str(self._listener.address), key, live.path)
        threading.Thread(target=self._listen, args=[self._listener], daemon=True).start()
        resident_link.announce(live.identity, self._link)
        return self._link

    def serve(self) -> None:
        """On the thread that owns the workbook."""
        try:
            self.workplace.serve(self._is_wanted)
        finally:
            if self._listener and self.workplace.live:
                resident_link.withdraw(self.workplace.live.identity, self._link)
                self._listener.close()
            self.signposts.remove()
            self.panel.close()

    def _is_wanted(self) -> bool:
        return min(self.panel.idle_seconds(), self.workplace.idle_seconds()) < IDLE_SECONDS

    def _listen(self, listener: Listener) -> None:
        while True:
            try:
                connection = listener.accept()
            except (AuthenticationError, EOFError, ConnectionError):
                continue
            except OSError:
                return
            threading.Thread(target=self._answer, args=[connection], daemon=True).start()

    def _answer(self, connection: Connection) -> None:
        with connection, suppress(OSError, EOFError):
            request = receive(connection)
            if "button" in request:
                self._press(request["button"], connection)
            elif "signpost" in request:
                self.workplace.note_use()
                send(
                    connection, signpost=self.signposts.to(self.panel.address(request["signpost"]))
                )
            elif "address" in request:
                send(connection, address=self.panel.address())
            else:
                send(connection, compilations=self.workplace.compilations.reasons)

    def _press(self, name: str, connection: Connection) -> None:
        """A click does not wait behind a study: it then compiles the model for itself."""

        def work(bench: Bench) -> Outcome:
            assert isinstance(bench, LiveBench)
            return perform(BUTTONS[name], bench.desk)

        if self.workplace.is_busy:
            send(connection, busy=True)
            return
        job = self.workplace.start(work, BUTTONS[name].label)
        try:
            while not job.wait(_SECONDS_BETWEEN_LINES):
                send(connection, line=job.line)
                if receive(connection)["stop"]:
                    job.stop()
        finally:
            job.stop()  # If the click has gone, nobody waits for the result.
        try:
            outcome = job.result()
        except Stopped:
            send(connection, stopped=True)
            return
        except CgesheetError as error:
            outcome = Outcome(str(error), ok=False)
        except Exception as error:
            fault = f"{type(error).__name__}: {error}"
            outcome = Outcome(
                f"cgesheet met a fault of its own ({fault}). Please report it.", False
            )
        send(connection, message=outcome.message, ok=outcome.ok)
