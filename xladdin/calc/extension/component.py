"""What LibreOffice loads: the service that every button's address names."""

from __future__ import annotations

from typing import Any

import unohelper
from cgesheet_calc.session import press  # type: ignore[import-not-found]
from com.sun.star.task import XJobExecutor


class Buttons(unohelper.Base, XJobExecutor):
    def __init__(self, context: Any) -> None:
        self.context = context

    def trigger(self, button: str) -> None:
        press(self.context, button)


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(Buttons, "org.cgesheet.Buttons", ("org.cgesheet.Buttons",))
