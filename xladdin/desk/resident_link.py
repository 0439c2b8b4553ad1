"""How a click or a command reaches the process that serves a workbook's panel.

They meet on a local socket or pipe, whose address and key only this user can read. Each message
is one JSON object.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xladdin.desk import store

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

_KIND = "panel"


class Gone(Exception):
    """The process has ended."""


def send(connection: Connection, **message: object) -> None:
    connection.send_bytes(json.dumps(message).encode())


def receive(connection: Connection) -> dict[str, Any]:
    return json.loads(connection.recv_bytes())


@dataclass(frozen=True)
class Link:
    address: str
    key: str
    path: str | None
    """The workbook's file, if it has one."""

    @contextmanager
    def connected(self) -> Iterator[Connection]:
        from multiprocessing import AuthenticationError
        from multiprocessing.connection import Client

        try:
            with Client(self.address, authkey=self.key.encode()) as connection:
                yield connection
        except (OSError, EOFError, AuthenticationError):
            raise Gone from None

    def ask(self, **request: object) -> dict[str, Any]:
        with self.connected() as connection:
            send(connection, **request)
            return receive(connection)

    def answers(self) -> bool:
        with suppress(Gone):
            return bool(self.ask(ping=True))
        return False


def announce(identity: str, link: Link) -> None:
    store.save(_name(identity), vars(link))


def withdraw(identity: str, link: Link) -> None:
    if store.load(_name(identity)) == vars(link):
        with suppress(OSError):
            (store.folder() / f"{_name(identity)}.json").unlink()


def link_to(identity: str) -> Link | None:
    return _living(_name(identity))


def link_to_file(path: Path) -> Link | None:
    """For the workbook that Excel or Calc has opened from this file."""
    for record in store.folder().glob(f"{_KIND}-*.json"):
        with suppress(OSError):
            if (link := _living(record.stem)) and link.path and os.path.samefile(link.path, path):
                return link
    return None


def _living(name: str) -> Link | None:
    record = store.load(name)
    link = Link(**record) if record else None
    return link if link and link.answers() else None


def _name(identity: str) -> str:
    return store.name_for(_KIND, identity)
