"""How a result shows itself at Python's prompt and in a notebook."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_LONGEST_HEADLINE = 160
_MOST_ROWS, _MOST_COLUMNS = 40, 14


class Displayed:
    """A dataclass that derives from this needs `repr=False`."""

    def summary(self) -> str:
        raise NotImplementedError

    def _displayed_table(self) -> pd.DataFrame | None:
        return None

    def __repr__(self) -> str:
        headline, *rest = self.summary().splitlines()
        more = " See summary()." if rest else ""
        return f"<{type(self).__name__}: {textwrap.shorten(headline, _LONGEST_HEADLINE)}{more}>"

    def _repr_html_(self) -> str:
        from html import escape

        text = f'<div style="white-space: pre-wrap">{escape(self.summary())}</div>'
        table = self._displayed_table()
        if table is None or table.empty:
            return text
        return text + table.to_html(max_rows=_MOST_ROWS, max_cols=_MOST_COLUMNS)
