"""Close the gaps that rounding leaves in a SAM, and refuse those that it cannot explain."""

from __future__ import annotations

import numpy as np

from pysolver.balancing.problem import Frame, Problem, Settings
from pysolver.balancing.run import run
from pysolver.balancing.sam_gaps import largest_gap, typing_errors
from pysolver.errors import BadInput, NoSolution
from workbook.accounts.sam.ledger import Ledger
from workbook.accounts.sam.refusing import refuse

_STEP = "Balance"
# A gap is no rounding if it passes both: of its account, and of GDP.
_OF_ACCOUNT, _OF_GDP = 0.01, 0.0005
_EXACT, _NOTABLE, _MOST_NAMED = 1e-12, 1e-7, 10


def require_small_gaps(frame: Frame, gdp: float, how_to_balance: str) -> None:
    """`frame` has its columns in the order of its rows."""
    receipts, payments = frame.values.sum(axis=1), frame.values.sum(axis=0)
    gaps, sizes = np.abs(receipts - payments), np.maximum(np.abs(receipts), np.abs(payments))
    large = np.flatnonzero((gaps > _OF_ACCOUNT * sizes) & (gaps > _OF_GDP * abs(gdp)))
    if not large.size:
        return
    advice = typing_errors(frame)
    if len(large) > 2 * len(advice):
        advice.append(
            "Look for typing errors, a missing row or column, or a subtotal among the accounts. "
            "Only if the figures are right, "
            f"and differ because their sources do, let cgesheet move them:\n{how_to_balance}"
        )
    refuse(
        f"The SAM in {frame.name} does not balance, by too much for rounding:",
        (
            f"{frame.labels[0][at]} receives {receipts[at]:,.10g} and pays {payments[at]:,.10g}"
            for at in sorted(large, key=lambda at: -gaps[at])
        ),
        " ".join(advice),
    )


def balance(ledger: Ledger) -> None:
    """By GRAS, which keeps signs and zeros."""
    before, labels = ledger.values, tuple(account.label for account in ledger.accounts)
    gaps = before.sum(axis=1) - before.sum(axis=0)
    uneven = np.abs(gaps) > _EXACT * np.abs(before).sum(axis=1)
    if not uneven.any():
        return
    frame, free = Frame(before, (labels, labels), ledger.source), np.full(len(labels), np.nan)
    try:
        result = run(Problem(frame, (free, free), sam=True), Settings("gras", tolerance=_EXACT))
    except NoSolution as failure:
        raise BadInput(f"The SAM in {ledger.source} cannot be balanced. {failure}") from None
    ledger.values = np.array(result.values)
    moved, gap = np.abs(ledger.values - before), largest_gap(frame)
    ledger.record(_STEP, f"The largest gap between a row and its column was {gap}.", gap.size)
    ledger.record(
        _STEP, f"GRAS moved {np.count_nonzero(moved):,} cells, by this much in all.", moved.sum()
    )
    for at in np.argsort(-moved, axis=None, kind="stable")[:_MOST_NAMED].tolist():
        row, column = divmod(at, len(labels))
        if moved[row, column] > _NOTABLE * np.abs(before).max():
            what = f"Among the largest moves is that of what {labels[column]} pays {labels[row]}."
            ledger.record(_STEP, what, ledger.values[row, column] - before[row, column])
