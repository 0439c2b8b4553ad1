"""The warnings that every verb gives about its workbook as a whole."""

from __future__ import annotations

from pysolver.book.host import Host
from pysolver.diagnosis.rebuilding import changed_algebra
from pysolver.diagnosis.slips import slips, unreached
from pysolver.formats.opening import open_elsewhere
from pysolver.model.model import Model


def book_warnings(model: Model, host: Host, keys: list[str] | None = None) -> list[str]:
    """`keys` are the changes to report on; by default all that were made."""
    return [*changed_algebra(model), *unreached(model, keys), *slips(model), *open_elsewhere(host)]
