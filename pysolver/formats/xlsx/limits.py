"""How large a workbook may be. Each limit is checked before the memory is spent."""

from pysolver.errors import LimitError

MAX_UNZIPPED_BYTES = 1_000_000_000
MAX_PARTS = 20_000
MAX_CELLS = 10_000_000
MAX_XML_DEPTH = 100
MAX_XML_TAGS = 2_000_000
"""In any one part, leaving aside its cells and shared strings."""

MAX_EXPANSION = 250
"""Unzipped size over zipped size. Real workbooks are at 3 to 30."""
EXPANSION_ALLOWANCE_BYTES = 32_000_000
"""Up to this unzipped size, any expansion is accepted."""


def require_within(limit: int, amount: int, what: str) -> None:
    if amount > limit:
        raise LimitError(
            f"it has more than the limit of {limit:,} {what}. If it is a real workbook, copy the "
            "model's sheets into a smaller one."
        )


def require_no_bomb(zipped: int, unzipped: int) -> None:
    require_within(MAX_UNZIPPED_BYTES, unzipped, "bytes when unzipped")
    if unzipped > max(EXPANSION_ALLOWANCE_BYTES, MAX_EXPANSION * zipped):
        raise LimitError(
            f"it unzips to {unzipped // zipped:,} times its size, past the limit of "
            f"{MAX_EXPANSION}, like a zip bomb. Ask its sender for a copy saved by Excel or "
            "LibreOffice."
        )
