"""How long work says what it is doing."""

from __future__ import annotations

from collections.abc import Callable

Progress = Callable[[str], None]
"""Takes a short line on what is being done, such as "Step 3, largest error 2e-05"."""


def quiet(_line: str) -> None:
    """The `Progress` that shows nothing."""
