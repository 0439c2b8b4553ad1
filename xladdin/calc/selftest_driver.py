"""Run by LibreOffice's Python, for the selftest. Answers one JSON line for each that it reads."""

from __future__ import annotations

import json
import sys
import time
from contextlib import suppress
from typing import Any

import uno
from extension.belongings import Belongings  # type: ignore[import-not-found]
from extension.cells import Cells  # type: ignore[import-not-found]
from extension.office import create, options  # type: ignore[import-not-found]
from extension.sheets import Sheets  # type: ignore[import-not-found]
from extension.window import Window  # type: ignore[import-not-found]

_SECONDS_TO_START = 180
_PROGRESS = "private:resource/progressbar/progressbar"


class Office:
    def __init__(self, pipe: str) -> None:
        self._context = _connect(pipe)
        self._desktop = create(self._context, "frame.Desktop")
        self._document: Any = None
        self.parts: dict[str, Any] = {"office": self}

    def open(self, url: str) -> str:
        """Returns the version and the language."""
        context = self._context
        document = self._desktop.loadComponentFromURL(url, "_blank", 0, options(AsTemplate=True))
        self._document, cells, window = (
            document,
            Cells(context, document),
            Window(context, document),
        )
        window.status = lambda line: None  # so that only a click shows progress
        self.parts.update(cells=cells, sheets=Sheets(context, document, cells), window=window)
        self.parts["belongings"] = Belongings(document)
        setup = create(context, "configuration.ConfigurationProvider").createInstanceWithArguments(
            "com.sun.star.configuration.ConfigurationAccess",
            options(nodepath="/org.openoffice.Setup"),
        )
        return f"{setup.Product.ooSetupVersionAboutBox}, {setup.L10N.ooLocale or 'en-US'}"

    def dispatch(self, address: str) -> None:
        frame = self._document.getCurrentController().getFrame()
        self._desktop.setActiveFrame(frame)
        create(self._context, "frame.DispatchHelper").executeDispatch(frame, address, "", 0, ())

    def shows_progress(self) -> bool:
        frame = self._document.getCurrentController().getFrame()
        return frame.LayoutManager.isElementVisible(_PROGRESS)

    def count_charts(self, sheet: str) -> int:
        return self._document.Sheets.getByName(sheet).Charts.getCount()

    def close(self) -> None:
        with suppress(Exception):  # it may never have opened
            self._document.close(True)
        with suppress(Exception):  # the bridge goes down during the call
            self._desktop.terminate()


def _connect(pipe: str) -> Any:
    resolver = create(uno.getComponentContext(), "bridge.UnoUrlResolver")
    deadline = time.monotonic() + _SECONDS_TO_START
    while time.monotonic() < deadline:
        with suppress(uno.getClass("com.sun.star.connection.NoConnectException")):
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        time.sleep(0.1)
    sys.exit("it did not start")


def main(pipe: str) -> None:
    office = Office(pipe)
    try:
        for line in sys.stdin:
            part, method, arguments = json.loads(line)
            try:
                reply = {"result": getattr(office.parts[part], method)(*arguments)}
            except Exception as error:
                reply = {"error": getattr(error, "Message", "") or repr(error)}
            print(json.dumps(reply), flush=True)
    finally:
        office.close()


if __name__ == "__main__":
    main(sys.argv[1])
