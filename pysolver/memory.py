"""The cycle collector rescans every new object. With a million of them that is most of a run."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            if not gc.get_freeze_count():
                # Files the new objects as old without looking at each.
                gc.freeze()
                gc.unfreeze()
            gc.enable()
