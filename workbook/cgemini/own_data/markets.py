"""CGEMini's three markets for a product: consumption, investment and all other uses."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Floats
from workbook.accounts.io_table import GOVERNMENT, INVESTMENT, STOCKS, Accounts


def by_market(accounts: Accounts, flows: Floats) -> Floats:
    """Columns like those of `uses`, added up to the three."""
    other = flows[:, : accounts.size].sum(axis=1) + flows[:, GOVERNMENT] + flows[:, STOCKS]
    consumption = flows[:, accounts.size : GOVERNMENT].sum(axis=1)
    return np.column_stack([consumption, flows[:, INVESTMENT], other])
