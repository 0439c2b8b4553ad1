"""Keep the management of memory from taking most of a large workbook's run."""

from __future__ import annotations

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_M_TRIM_THRESHOLD, _M_MMAP_MAX = -1, -4
_KEPT_BYTES = 1 << 30


def reuse_freed_memory() -> None:
    """For a short-lived process. Linux's malloc would give back each large array's pages, and the
    kernel would clear them again for the next."""
    if sys.platform == "linux":
        import ctypes

        if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
            mallopt(_M_TRIM_THRESHOLD, _KEPT_BYTES)
            mallopt(_M_MMAP_MAX, 0)


@contextmanager
def collector_paused() -> Iterator[None]:
    """The cycle collector would rescan each of a million new objects."""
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
