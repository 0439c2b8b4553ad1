"""Clicks while the panel is open, in Calc and the stand-in for Excel."""

import threading
from contextlib import contextmanager

import pytest

import pysolver
from pysolver.engine.compiler.compile import Compiler
from tests.support.seats import OpenWorkbook
from xladdin.actions.panel import through_the_panel
from xladdin.desk import resident_link
from xladdin.desk.protocol import Cancelled
from xladdin.resident.service import Service

ROOT = {"S": {"A1": 1, "B1": "=A1^2-C1", "C1": 4}}, {"Variables": "S!$A$1", "Residuals": "S!$B$1"}


class Clicker:
    """The click's own process, which only shows the progress."""

    def __init__(self, service, stops_at=None):
        self.identity = lambda: service.workplace.live.identity
        self.stops_at = stops_at

    def progress(self, line):
        if line == self.stops_at:
            raise Cancelled


@contextmanager
def serving(seat):
    service = Service(OpenWorkbook(seat))
    service.announce()
    thread = threading.Thread(target=service.serve)
    with seat.reachable():
        thread.start()
        try:
            yield service
        finally:
            service.workplace.close()
            thread.join()


def test_clicks_share_one_compilation_and_can_be_undone(sit, monkeypatch):
    calls, compile_all = [], Compiler.compile
    monkeypatch.setattr(Compiler, "compile", lambda self: calls.append(1) or compile_all(self))
    seat = sit(*ROOT)
    with serving(seat) as service:
        assert not through_the_panel(Clicker(service), "check").ok
        for square in (9, 16):
            seat.document.cell("S!C1").Value = square
            assert through_the_panel(Clicker(service), "solve").message.startswith("Solved")
            assert seat.values("S!A1") == pytest.approx([square**0.5])
        refused = through_the_panel(Clicker(service), "reset")
        assert not refused.ok and "no benchmark" in refused.message
    assert len(calls) == 1
    seat.press("undo_solve")
    assert seat.values("S!A1") == pytest.approx([3])


def test_a_click_that_is_stopped_writes_nothing(sit, monkeypatch):
    def endless(book, progress):
        while True:
            progress("Searching")

    monkeypatch.setattr(pysolver, "solve", endless, raising=False)
    with serving(sit(*ROOT)) as service, pytest.raises(Cancelled):
        through_the_panel(Clicker(service, stops_at="Searching"), "solve")


def test_a_click_works_by_itself_while_the_panel_is_busy_or_after_it_was_killed(sit):
    seat, release = sit(*ROOT), threading.Event()
    with serving(seat) as service:
        identity = service.workplace.live.identity
        link = resident_link.link_to(identity)
        service.workplace.start(lambda _: release.wait(60))
        assert through_the_panel(Clicker(service), "solve") is None
        release.set()
    resident_link.announce(identity, link)
    assert seat.press("solve").startswith("Solved")


def test_the_link_takes_no_request_without_its_key(sit):
    seat = sit(*ROOT)
    with serving(seat) as service:
        link = resident_link.link_to(service.workplace.live.identity)
        with pytest.raises(resident_link.Gone):
            resident_link.Link(link.address, "wrong", None).ask(address=True)
        assert link.ask(address=True) == {"address": service.panel.address()}
