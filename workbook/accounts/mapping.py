"""Read the table that says which sector each product, or which group each account, belongs to."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from fnmatch import fnmatchcase

from pysolver.common.paths import FilePath
from pysolver.common.wording import counted, listed
from pysolver.errors import BadInput
from pysolver.tables import Grid, Labels, ReadOptions, fold, is_total
from pysolver.tables.finder import NotThisTable, SeveralTables, read_one
from pysolver.tables.labels import is_footnote, is_units, label_text, loose
from workbook.accounts.classify import one_sheet_only
from workbook.accounts.eurostat_codes import Products, bare, has_costs

_SECTOR_HEADINGS = (
    re.compile(r"\b(group|aggr?|aggreg|csoport|skupina|target|model|new|to\b|map)"),
    re.compile(r"\b(sector|szektor|sektor|agazat|odvetvi|industry|branch)"),
)
_NAME_HEADING = re.compile(r"\b(label|name|descr|note|comment|remark|megnev|nazev)")
_ENERGY_HEADING = re.compile(r"(is )?energ\w*( goods?| products?)?\??")
_CODE = re.compile(r"[A-Z]?\d{2,3}([-_+]\w+)*")
_YES = {"1", "x", "y", "yes", "true", "energy", "igen", "ano"}
_NO = {"", "0", "n", "no", "false", "nem", "ne"}


@dataclass(frozen=True)
class Mapping:
    sectors: tuple[str, ...]
    sector_of: dict[str, str]
    energy: tuple[str, ...] | None
    """None if the mapping does not say."""


def read_mapping(path: FilePath, codes: Codes, options: ReadOptions, notes: list[str]) -> Mapping:
    def is_flows(grid: Grid) -> bool:
        """A workbook may also hold the tables themselves, which have the products across."""
        across = (sum(bool(codes.matching(label_text(v))) for v in row) for row in grid.rows[:20])
        return has_costs(grid) or max(across, default=0) >= max(len(codes.products), 3)

    try:
        sheet = read_one(path, options.for_other_files(), lambda g: _Sheet(g, codes), is_flows)
    except SeveralTables as doubt:
        raise one_sheet_only(doubt, "mapping") from None
    mapping = sheet.mapping()
    notes += sheet.grid.notes
    notes.append(
        f"{counted(len(mapping.sector_of), codes.item)} "
        f"{'was' if len(mapping.sector_of) == 1 else 'were'} added up to "
        f"{counted(len(mapping.sectors), codes.group)} by {sheet.grid.name}."
    )
    return mapping


class Codes:
    """What a mapping may list. It may list the `spare` labels too, to no effect."""

    item, group = "product", "sector"
    all_needed = True

    def __init__(self, labels: Sequence[str], names: Sequence[str], spare: Sequence[str]) -> None:
        self.products = labels
        self._codes, self._spare = Products(self.products), Products(list(dict.fromkeys(spare)))
        self._names = Labels(names)

    def matching(self, code: str) -> list[str] | None:
        """None for a code that the table lacks."""
        if not code:
            return None
        for finder in (self._codes, self._names):
            if (found := finder.find(code)) is not None:
                return [self.products[found]]
        if self._spare.find(code) is not None:
            return []
        if "*" in code:
            return self.fitting(fold(bare(code))) or None
        return None

    def fitting(self, pattern: str) -> list[str]:
        return [p for p in self.products if fnmatchcase(fold(bare(p)), pattern)]

    def split(self, text: str) -> list[str]:
        """A cell holds one code or a list of them."""
        if self.matching(text) is None:
            for separator in (r"\s*[,;|]\s*", r"[\s,;|]+", r"[\s,;|+]+"):
                parts = [part for part in re.split(separator, text) if part]
                if any(self.matching(part) is not None for part in parts):
                    return parts
        return [text]

    def named_in(self, text: str) -> set[str]:
        return {product for code in self.split(text) for product in self.matching(code) or ()}


class _Sheet:
    """Columns are known by what they hold; their headings only settle doubts."""

    def __init__(self, grid: Grid, codes: Codes) -> None:
        self.grid, self.codes = grid, codes
        self.texts = texts = [[label_text(value) for value in row] for row in grid.rows]
        self.columns = columns = range(len(texts[0]))
        named = [[codes.named_in(text) for text in row] for row in texts]
        counts = [len({product for row in named for product in row[j]}) for j in columns]
        lines = [i for i, row in enumerate(named) if any(row) and sum(map(bool, texts[i])) > 1]
        if not lines:
            raise NotThisTable(
                f"{grid.name} is no mapping for this table. It needs a column of the table's "
                f"{codes.item}s ({listed(codes.products, 3)}), and beside it the {codes.group} "
                "of each."
            )
        self.code_column = max(columns, key=lambda j: counts[j])
        first = next((i for i in lines if named[i][self.code_column]), lines[0])
        # A line whose code is mistyped or not a product may stand above the first good one.
        while first and self._is_like(texts[first - 1], texts[first:]):
            first -= 1
        above = [i for i in range(first) if sum(map(bool, texts[i])) > 1 and not is_units(texts[i])]
        if not above and first and self.code_column == 0 and not texts[first - 1][0]:
            above = [first - 1]
        self.header = texts[above[-1]] if above else [""] * len(columns)
        # With as many products in two columns, the one headed like a sector is the sectors.
        ties = [j for j in columns if counts[j] == counts[self.code_column]]
        self.code_column = min(ties, key=lambda j: bool(self._headed(_SECTOR_HEADINGS[0], [j])))
        self.body = list(
            filter(self._is_line, range(above[-1] + 1 if above else first, len(texts)))
        )
        self.product_lines = [i for i in self.body if named[i][self.code_column]]

    def mapping(self) -> Mapping:
        energy_column = next(
            (j for j in self.columns if _ENERGY_HEADING.fullmatch(loose(self.header[j]))), None
        )
        ticks = self._tick_columns()
        energy_column = None if ticks else energy_column
        slips = get_close_matches("energy", map(loose, self.header), 1, 0.8)
        if slips and energy_column is None and not ticks:
            raise BadInput(
                f"{self.grid.name} has a column {slips[0]!r}. Did you mean Energy? Correct the "
                "heading, or delete the column."
            )
        column = None if ticks else self._sector_column(energy_column)
        spellings: dict[str, str] = {}
        claims: dict[str, list[tuple[int, str, int]]] = {}
        unknown, energy = [], set()
        for i, sector in self._assignments(column, ticks):
            sector = spellings.setdefault(fold(sector), sector)
            for code in self.codes.split(self.texts[i][self.code_column]):
                products = self.codes.matching(code)
                if products is None and sector:
                    unknown.append((i, code))
                # A code counts for more than a pattern, and a long pattern than a short one.
                weight = len(bare(code)) if "*" in code else 1000
                for product in products if products and sector else ():
                    claims.setdefault(product, []).append((weight, sector, i))
            if energy_column is not None and self._is_yes(i, energy_column):
                energy.add(sector)
        self._require_complete(unknown, [p for p in self.codes.products if p not in claims])
        if not self.codes.all_needed:
            self._refuse_passed_over(column, set(self.codes.products) - set(claims))
        sector_of = {product: self._winner(product, each) for product, each in claims.items()}
        sectors = tuple(s for s in spellings.values() if s in sector_of.values())
        marked = None if energy_column is None else tuple(s for s in sectors if s in energy)
        return Mapping(sectors, sector_of, marked)

    def _refuse_passed_over(self, group_column: int | None, unmapped: set[str]) -> None:
        """Where accounts may be left out, one that was meant and not read would go unnoticed."""
        labels = {fold(label): label for label in unmapped}
        groups = {fold(text) for text in self._entries(group_column or 0)}
        for i in self.body:
            for j in set(self.columns) - {self.code_column, group_column}:
                if (text := fold(self.texts[i][j])) in labels and text not in groups:
                    raise BadInput(
                        f"{self.grid.where(i, j)}: {labels[text]} stands in a second column of "
                        f"{self.codes.item}s, which would be ignored. List them all in one column."
                    )
        first = self.header[self.code_column]
        is_header = any(
            each.search(loose(text)) for each in _SECTOR_HEADINGS for text in self.header
        )
        near = get_close_matches(fold(first), labels, 1, 0.8)
        if near and not is_header:
            raise BadInput(
                f"{self.grid.name}: the table has no {self.codes.item} {first!r} (did you mean "
                f"{labels[near[0]]}?). Correct it. If that line is the header, write "
                f"{self.codes.item} and {self.codes.group} in it."
            )

    def _is_like(self, row: list[str], lines: list[list[str]]) -> bool:
        """Whether the row is one more line of the mapping, and not its header or title."""
        code = row[self.code_column]
        if not code or row in lines or sum(map(bool, row)) < 2:
            return False
        if self.codes.matching(code) is not None or _CODE.fullmatch(bare(code)):
            return True
        return any(text and text == line[j] for line in lines for j, text in enumerate(row))

    def _is_line(self, row: int) -> bool:
        texts = self.texts[row]
        filled = [text for text in texts if text]
        if not filled or texts == self.header:
            return False
        if self.codes.named_in(texts[self.code_column]):
            return True
        is_remark = len(filled) == 1 or is_footnote(filled[0], alone=False)
        return not (is_units(texts) or is_remark or is_total(filled[0]))

    def _headed(self, pattern: re.Pattern[str], columns: Sequence[int]) -> list[int]:
        return [j for j in columns if pattern.search(loose(self.header[j]))]

    def _entries(self, column: int) -> list[str]:
        return [self.texts[i][column] for i in self.product_lines if self.texts[i][column]]

    def _tick_columns(self) -> list[int]:
        """In a matrix of ones, each sector has a column."""
        others = [j for j in self.columns if j != self.code_column and self.header[j]]
        ticks = [j for j in others if {fold(x) for x in self._entries(j)} <= {"0", "1", "x"}]
        ticks = [j for j in ticks if self._entries(j) and not is_total(self.header[j])]
        return ticks if len(ticks) > 1 else []

    def _sector_column(self, energy_column: int | None) -> int:
        others = [j for j in self.columns if j not in (self.code_column, energy_column)]
        if self.grid.separator == "," and any(self.header):
            last = max(j for j in self.columns if self.header[j] or j == self.code_column)
            for i in self.body:
                if any(self.texts[i][last + 1 :]):
                    raise BadInput(
                        f"{self.grid.where_row(i)} has more fields than the header. Put quotation "
                        "marks round a label or a list that holds a comma."
                    )
        others = [j for j in others if self._entries(j)]
        unnamed = [j for j in others if j not in self._headed(_NAME_HEADING, others)]
        repeating = [j for j in others if 1 < len({*self._entries(j)}) < len(self._entries(j))]
        for candidates in (
            *(
                self._headed(each, among)
                for among in (unnamed, others)
                for each in _SECTOR_HEADINGS
            ),
            unnamed,
            [j for j in repeating if j in unnamed],
            others,
        ):
            if len(candidates) == 1:
                return candidates[0]
        headings = listed(self.header[j] or f"column {j + 1}" for j in others)
        raise BadInput(
            f"{self.grid.name}: it is not clear which column names the model's {self.codes.group}s"
            + (f" ({headings})" if others else "")
            + ". Head that one, and no other, with the word Group."
        )

    def _assignments(self, column: int | None, ticks: Sequence[int]) -> Iterator[tuple[int, str]]:
        for i in self.body:
            if column is not None:
                yield i, self.texts[i][column]
            else:
                ticked = [self.header[j] for j in ticks if fold(self.texts[i][j]) not in _NO]
                yield from ((i, sector) for sector in ticked or [""])

    def _is_yes(self, row: int, column: int) -> bool:
        answer = loose(self.texts[row][column])
        if answer not in _YES | _NO:
            raise BadInput(
                f"{self.grid.where(row, column)} holds {self.texts[row][column]!r}. Write yes for "
                "an energy good, and no or nothing for another."
            )
        return answer in _YES

    def _winner(self, product: str, claims: list[tuple[int, str, int]]) -> str:
        weight, sector, row = max(claims, key=lambda claim: claim[0])
        for other_weight, other, other_row in claims:
            if other_weight == weight and other != sector:
                raise BadInput(
                    f"{product} is put in {sector} at {self.grid.where_row(row)}, and in {other} "
                    f"at {self.grid.where_row(other_row)}. Each {self.codes.item} belongs to "
                    f"one {self.codes.group}."
                )
        return sector

    def _require_complete(self, unknown: list[tuple[int, str]], unmapped: list[str]) -> None:
        faults = []
        if unknown:
            row, code = unknown[0]
            near = get_close_matches(code, unmapped or self.codes.products, n=1)
            faults.append(
                f"{self.grid.where(row, self.code_column)}: the table has no "
                f"{self.codes.item} {code!r}"
                + (f" (did you mean {near[0]}?)" if near else "")
                + (
                    f", nor {listed((code for _, code in unknown[1:]), 20)}"
                    if len(unknown) > 1
                    else ""
                )
                + ". Correct or delete such codes."
            )
        if unmapped and self.codes.all_needed:
            faults.append(
                f"{self.grid.name} gives no sector for {listed(unmapped, 20)}. Add a line for "
                "each, or one with the code * for all the rest."
            )
        if faults:
            raise BadInput(" ".join(faults))
