"""`cgesheet open` on a file."""

import html
import os
import re
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from harness.office import wait_for
from tests.support.books import write_book
from tests.support.panel_client import PanelClient
from xladdin.cli.main import main
from xladdin.resident import service

ROOT = {"S": {"A1": 1, "B1": "=A1^2-C1", "C1": 4}}, {"Variables": "S!$A$1", "Residuals": "S!$B$1"}


@pytest.fixture
def book(tmp_path):
    return write_book(tmp_path / "Győr & Pécs.xlsx", *ROOT)


@contextmanager
def opened(book, *options, browser="false"):
    command = [sys.executable, "-m", "cgesheet", "open", str(book), *options]
    environment = {k: v for k, v in os.environ.items() if "DISPLAY" not in k and k != "TERM"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    # A test run in the background would pass on that it ignores Ctrl+C.
    command = ["env", "--default-signal=INT", *command]
    with subprocess.Popen(command, env=environment | {"BROWSER": browser}, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_the_address_comes_first_and_the_panel_ends_when_told_to(book, ending):
    with opened(book, "--no-browser") as process:
        client = PanelClient(process.stdout.readline().strip())
        assert client.post("hello")["title"] == book.name
        assert "result" in client.job("check")
        process.send_signal(ending)
        assert process.wait(60) == 0 and "Traceback" not in process.stderr.read()


def test_the_browser_gets_the_key_from_a_private_file_that_is_removed(book, tmp_path):
    browser, log = tmp_path / "browser", tmp_path / "arguments"
    browser.write_text(f'#!/bin/sh\necho "$@" > {log}.part; mv {log}.part {log}\n')
    browser.chmod(0o755)
    with opened(book, browser=str(browser)) as process:
        wait_for(log.exists, "the browser")
        signpost = Path(urlsplit(log.read_text().strip()).path)
        client = PanelClient(html.unescape(re.search('url=([^"]*)', signpost.read_text())[1]))
        assert client.post("hello")["program"] == "file"
        assert client.key not in log.read_text() and signpost.parent.stat().st_mode & 0o077 == 0
        assert "result" in client.job("check")
        process.terminate()
        assert client.key not in "".join(process.communicate(timeout=60))
    assert not signpost.parent.exists()


def test_without_a_browser_the_address_is_printed(book):
    with opened(book) as process:
        assert PanelClient(process.stdout.readline().strip()).post("hello")["program"] == "file"
        assert "No web browser" in process.stderr.readline()


@pytest.mark.parametrize("content", [None, b"not a workbook"])
def test_a_file_that_cannot_be_read_is_refused_at_once(tmp_path, capsys, content):
    if content:
        (tmp_path / "book.xlsx").write_bytes(content)
    assert main(["open", str(tmp_path / "book.xlsx"), "--no-browser"]) == 2
    printed = capsys.readouterr()
    assert "book.xlsx" in printed.err and not printed.out


def test_a_workbook_that_is_open_out_of_reach_is_named(book):
    book.with_name(f"~${book.name}").touch()
    with opened(book, "--no-browser") as process:
        assert "is open in Excel, which cgesheet cannot reach" in process.stderr.readline()


def test_an_idle_panel_ends_but_a_working_one_does_not(book, monkeypatch):
    monkeypatch.setattr(service, "IDLE_SECONDS", 0.0)
    serving, release = service.Service(book), threading.Event()
    client = PanelClient(serving.panel.address())
    job = serving.workplace.start(lambda _: release.wait(60))
    thread = threading.Thread(target=serving.serve)
    thread.start()
    assert not client.has_ended()
    release.set()
    thread.join(60)
    assert job.result() and not thread.is_alive() and client.has_ended()
