"""Read the accounts of a symmetric input-output table: total, or domestic with its imports."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.common.doors import option, remedy
from pysolver.common.wording import listed
from pysolver.errors import BadInput
from pysolver.tables import Labels, Matrix, fold
from workbook.accounts.classify import Side, product_lines
from workbook.accounts.eurostat_codes import Products, energy_products, is_energy_name
from workbook.accounts.io_table import EXPORTS, Accounts, Log, ratio, shares
from workbook.accounts.own_totals import unexplained

_ONE_GROUP = "Households"
# A gap is no small imbalance if it passes both: of the line's own size, and of all output.
_LARGEST_GAP, _NEGLIGIBLE_GAP = 0.25, 0.0005
_LARGEST_TOTAL_GAP = 0.02
_NOTABLE_GAP = 0.01
_WAGE_SHARE = 0.55
_SURPLUSES = (
    "B2A3G",
    "B2A3N P51C",
    "B2N B3N P51C",
    "B2G B3G",
    "B2N P51C",
    "B2G",
    "B2A3N",
    "B2N B3N",
    "B2N",
)


class _Lines:
    """Reads accounts from one axis, and remembers which lines it took."""

    def __init__(self, axis: Side) -> None:
        self.axis = axis
        self.taken: set[int] = set()

    def line(self, line: int) -> Floats:
        self.taken.add(line)
        return np.array(self.axis.values[line])

    def first(self, *recipes: str) -> Floats | None:
        """The first sum of codes, such as "D1 -D11", that the table has all of."""
        for recipe in recipes:
            terms = [(-1 if t[0] == "-" else 1, t.lstrip("-")) for t in recipe.split()]
            if all(self.axis.lines(code) for _, code in terms):
                signed = [sign * self.line(at) for sign, c in terms for at in self.axis.lines(c)]
                return np.sum(signed, axis=0)
        return None

    def amount(self, *recipes: str) -> Floats:
        found = self.first(*recipes)
        return np.zeros(self.axis.values.shape[1]) if found is None else found

    def trade(self, code: str) -> Floats | None:
        splits = ("S21 S22", "B0 D0", "U2 U3 D0", "U2 U3", "S2111 S2112 S22")
        return self.first(code, *(" ".join(f"{code}_{p}" for p in s.split()) for s in splits))


class Reader:
    def __init__(
        self,
        table: Matrix,
        pairs: Sequence[tuple[int, int]],
        second: Matrix | None,
        subtotals: Sequence[tuple[int, int]] = (),
        *,
        wage_share: float | None = None,
        swap_imports: bool = False,
    ) -> None:
        """With `swap_imports`, imports by product are read as imports by user, or the reverse."""
        self.wage_share = wage_share
        self._assumed_surplus: Floats | None = None
        self.table, self.name, self.log = table, table.grid.name, Log()
        self.down, self.across = [row for row, _ in pairs], [column for _, column in pairs]
        self.rows = _Lines(Side(table, "row", [row for row, _ in (*pairs, *subtotals)]))
        self.columns = _Lines(Side(table, "column", [c for _, c in (*pairs, *subtotals)]))
        if swap_imports:
            self.rows.axis.swap("P7", "IMP")
        self.products = tuple(table.row_labels[row] for row in self.down)
        # Groups, like products, are spelt as in their rows.
        spellings = {fold(group): group for group in self.rows.axis.by_group}
        groups = (spellings.get(fold(group), group) for group in self.columns.axis.by_group)
        self.groups = tuple(groups) or (_ONE_GROUP,)
        self._remainders: dict[str, str] = {}
        """By kind of line, the figure that would swallow one that is left out."""
        self.accounts = self._accounts(second)
        gaps = self.accounts.use_gaps, self.accounts.cost_gaps
        self.imbalance = float(np.abs(gaps).sum())

    def notes(self) -> list[str]:
        notes = [self.kind]
        for lines, products in ((self.rows, self.down), (self.columns, self.across)):
            axis = lines.axis
            read = {*lines.taken, *products, *axis.unknown}
            spare = [label for i, label in enumerate(axis.labels) if i not in read]
            left_out = f"{axis.kind.title()}s left out as"
            if spare:
                notes.append(f"{left_out} totals, parts or empty: {', '.join(spare)}.")
            if unknown := [axis.labels[i] for i in axis.unknown]:
                notes.append(f"{left_out} unknown: {', '.join(unknown)}.")
                self.log.guesses.append(notes[-1])
        return notes

    def require_understood(self) -> None:
        """No line may be left out that the table needs, or that a remainder could swallow."""
        a = self.accounts
        for axis, gaps, products, advice in (
            (self.rows.axis, a.cost_gaps, self.across, "Wages, Taxes on production or Imports"),
            (self.columns.axis, a.use_gaps, self.down, "Households, Investment or Exports"),
        ):
            labelling = f"use Eurostat's code, or a word such as {advice}"
            for line in unexplained(axis, products, a):
                values, label = axis.values[line, products], axis.labels[line]
                for gap in (gaps, a.use_gaps, -a.use_gaps):
                    closed = np.abs(gap).sum() - np.abs(gap - values).sum()
                    if closed > max(np.abs(values).sum() / 2, np.abs(gap).sum() / 5):
                        raise BadInput(
                            f"{axis.where(line)}: the table needs the {axis.kind} {label!r} to "
                            "balance, but that label is not known. A product needs the same label "
                            f"on its row and its column. For anything else {labelling}. "
                            f"{template_advice()}"
                        )
                if remainder := self._remainders.get(axis.kind):
                    doubt = (
                        "is not the sum of what was read" if line in axis.totals else "is not known"
                    )
                    raise BadInput(
                        f"{axis.where(line)}: the {axis.kind} {label!r} {doubt}. The table has no "
                        f"row {remainder}, so that is taken as a remainder, which would hide the "
                        f"difference. If the {axis.kind} is a flow, {labelling}. If it is a total, "
                        f"look for a typo. If it is only for information, delete it."
                    )

    def require_balance(self) -> None:
        a = self.accounts
        total = np.abs(a.output).sum()
        for gaps, sizes, what, axis, lines in (
            (a.use_gaps, a.output + a.imports, ("supply", "uses"), self.rows.axis, self.down),
            (a.cost_gaps, a.output, ("output", "costs"), self.columns.axis, self.across),
        ):
            large = np.abs(gaps) > np.maximum(_LARGEST_GAP * sizes, _NEGLIGIBLE_GAP * total)
            if large.any() or np.abs(gaps).sum() > _LARGEST_TOTAL_GAP * total:
                order = np.lexsort((-np.abs(gaps), ~large))
                worst, *others = (i for i in order if abs(gaps[i]) > 0.01 * abs(gaps[order[0]]))
                more = f" Also off: {listed((a.products[i] for i in others), 5)}." if others else ""
                raise BadInput(
                    f"{axis.where(lines[worst])}: the {what[0]} of {a.products[worst]} is "
                    f"{sizes[worst]:,.10g}, but its {what[1]} add up to "
                    f"{sizes[worst] - gaps[worst]:,.10g}.{more} That is too much for rounding: "
                    f"look for a typo or a missing row or column. {self.kind}"
                )
            relative = ratio(np.abs(gaps), sizes) * (np.abs(gaps) > 1e-7 * total)
            if (largest := relative.max()) > _NOTABLE_GAP:
                worst = relative.argmax()
                self.log.guesses.append(
                    f"{axis.where(lines[worst])}: the {what[0]} and the {what[1]} of "
                    f"{a.products[worst]} differ by {largest:.1%}. The gap was closed, but check "
                    "that it is no typo."
                )

    def _accounts(self, second: Matrix | None) -> Accounts:
        rows, across, n = self.rows, self.across, len(self.products)
        wages, contributions = self._labour()
        by_user = self._by_user(self.columns, across)
        uses = by_user[self.down]

        def of_users(code: str) -> Floats:
            rows.taken.update(lines := rows.axis.lines(code))
            return np.asarray(by_user[lines].sum(axis=0))

        def optional(*recipes: str) -> Floats | None:
            found = rows.first(*recipes)
            return None if found is None else found[across]

        imports, imported_inputs = self._imports(), of_users("IMP")
        is_domestic = imported_inputs.any() or (imports is None and second is not None)
        imported = None if second is None else self._imported(second)
        if imported is None and is_domestic:
            imported = self._spread(imported_inputs, uses)
        if imported is not None and is_domestic:
            uses, imports = uses + imported, imported.sum(axis=1)
        self.kind = (
            f"{self.name} was read as a "
            + ("domestic table" if is_domestic else "total table (home and imported goods)")
            + (f", with the imports in {second.grid.name}" if second else "")
            + (" that has no imports." if imports is None else ".")
        )
        imports = np.zeros(n) if imports is None else imports
        # Some tables give subsidies as negative figures, and some as positive.
        subsidies = np.zeros(n) if "D29X39" in rows.axis.known else rows.amount("D39")[across]
        subsidies *= -1 if subsidies.sum() > 0 else 1
        a = Accounts(
            products=self.products,
            descriptions=tuple(self.table.row_names[row] for row in self.down),
            energy=self._energy(),
            groups=self.groups,
            uses=uses,
            product_taxes=of_users("D21X31"),
            imports=imports,
            output=np.zeros(n),
            wages=wages,
            contributions=contributions,
            production_taxes=rows.amount("D29X39", "D29")[across] + subsidies,
            surplus=np.zeros(n),
            imported=imported,
            depreciation=optional("P51C", "B2A3G -B2A3N"),
            employment=optional("EMP"),
            capital=optional("N11N"),
        )
        surplus = optional(*_SURPLUSES) if self._assumed_surplus is None else self._assumed_surplus
        output = optional("P1")
        if output is None and (supply := optional("TS_BP")) is not None:
            output = supply if is_domestic else supply - imports
        if surplus is None:
            self.log.assume("Surplus", "The table has none, so it is output less all other costs.")
            a.output = uses.sum(axis=1) - imports if output is None else output
            a.surplus = a.cost_gaps
            self._remainders["row"] = "Gross surplus"
            if output is None:
                self._remainders["column"] = "Output"
        else:
            a.surplus = surplus
            a.output = -a.cost_gaps if output is None else output
        return a

    def _by_user(self, columns: _Lines, products: Sequence[int]) -> Floats:
        """Every row of a table, under the columns of `Accounts.uses`."""
        axis = columns.axis
        government = columns.amount("P3_S13", "P3 -P3_S14 -P3_S15", "P3 -P3_S14")
        if axis.by_group:
            groups, lines = Labels(list(axis.by_group)), list(axis.by_group.values())
            order = [groups.index(g, "household group", axis.table.grid.name) for g in self.groups]
            households = np.array([columns.line(lines[i]) for i in order])
        elif len(self.groups) == 1:
            recipes = ("P3_S14", "P3 -P3_S13 -P3_S15", "P3 -P3_S13", "P3")
            households = columns.amount(*recipes)[None]
        else:
            raise BadInput(
                f"{axis.table.grid.name} needs a column for each household group, such as "
                f"'Households: {self.groups[0]}'."
            )
        households = households + shares(households) * columns.amount("P33")
        if (non_profit := columns.amount("P3_S15")).any():
            households = households + shares(households) * non_profit
            if columns is self.columns:
                self.log.assume("Non-profit bodies", "Their consumption counts as households'.")
        if not axis.lines("P51G") and "P51G_P53" in axis.known:
            investment, stocks = columns.amount("P51G_P53"), columns.amount("P52")
        else:
            investment = columns.amount("P51G", "P5 -P5M", "P5 -P52 -P53", "P5 -P52", "P5")
            stocks = columns.amount("P5M", "P52 P53", "P52", "P5 -P51G", "P53")
        exports = columns.trade("P6")
        final = [columns.amount("P34"), government, investment, stocks]
        final.append(np.zeros(len(stocks)) if exports is None else exports)
        return np.vstack([axis.values[list(products)], households, final]).T

    def _labour(self) -> tuple[Floats, Floats]:
        rows, across = self.rows, self.across
        if by_group := rows.axis.by_group:
            groups = Labels(self.groups)
            wages = np.zeros((len(self.groups), len(across)))
            for group, line in by_group.items():
                if not self.columns.axis.by_group:
                    wages[0] += rows.line(line)[across]
                else:
                    place = groups.index(group, "household column for", rows.axis.where(line))
                    wages[place] += rows.line(line)[across]
        else:
            total = rows.first("D11", "D1 -D12", "D1")
            if total is None:
                total = self._assumed_wages()
            elif self.wage_share is not None:
                raise BadInput(
                    f"{self.name} has a row of wages, so leave out {option('--wage-share')}."
                )
            if total is None:
                raise BadInput(
                    f"{self.name} has no row of wages (D1, D11 or Wages) or of value added. If "
                    f"it is a table of imports, give it as {option('--imports')}, with the "
                    f"domestic table as {option('--data')}. Otherwise add those rows. "
                    + template_advice()
                )
            spending = self._by_user(_Lines(self.columns.axis), across)[self.down].sum(axis=0)
            wages = np.outer(shares(spending[len(across) :][: len(self.groups)]), total[across])
            if len(self.groups) > 1:
                self.log.assume("Wages by group (W0)", "In proportion to the groups' consumption.")
        if "D12" in rows.axis.known or "D1" not in rows.axis.known:
            return wages, rows.amount("D12")[across]
        contributions = rows.amount("D1")[across] - wages.sum(axis=0)
        return wages, np.where(np.abs(contributions) > 1e-12 * wages.sum(axis=0), contributions, 0)

    def _assumed_wages(self) -> Floats | None:
        """For a table that gives value added as one sum, as the OECD's do."""
        rows = self.rows
        if (added := rows.first("B1G -D29X39", "B1G")) is None:
            return None
        self._remainders["row"] = "Wages"
        if (rest := rows.first(*_SURPLUSES)) is not None:
            self.log.assume("Wages", "The table has none, so they are value added less the rest.")
            return added - rest
        share = _WAGE_SHARE if self.wage_share is None else self.wage_share
        if not 0 < share < 1:
            raise BadInput(f"{option('--wage-share')} is above 0 and below 1, such as 0.55.")
        text = f"The table has no wages, so they are put at {share:.4g} of each value added"
        self.log.assume("Wages", f"{text}.")
        if self.wage_share is None:
            self.log.guesses.append(
                f"{text}. That is only an assumption: give the country's own wage share with "
                f"{option('--wage-share')}, or add a row Compensation of employees."
            )
        self._assumed_surplus = (1 - share) * added[self.across]
        return share * added

    def _imports(self) -> Floats | None:
        if (row := self.rows.trade("P7")) is not None:
            return row[self.across]
        if (column := self.columns.first("P7")) is not None:
            # Among the uses, imports are often written with a minus.
            return column[self.down] * (-1 if column[self.down].sum() < 0 else 1)
        return None

    def _imported(self, table: Matrix) -> Floats:
        pairs = product_lines(table)
        found = Products([table.row_labels[row] for row, _ in pairs])
        places = [found.find(product) for product in self.products]
        if missing := [p for p, place in zip(self.products, places, strict=True) if place is None]:
            raise BadInput(
                f"{table.grid.name} lacks the row or the column of {listed(missing)}. The table of "
                f"imports needs the same products as {self.name}."
            )
        if {"D1", "D11"} & Side(table, "row", [row for row, _ in pairs]).known.keys():
            raise BadInput(
                f"{table.grid.name} has wages, so it is not a table of imports. "
                f"{option('--imports')} takes the use of imported products, in the layout of the "
                "domestic table."
            )
        down, across = zip(*(pairs[place] for place in places if place is not None), strict=True)
        columns = _Lines(Side(table, "column", [column for _, column in pairs]))
        return np.asarray(self._by_user(columns, across)[list(down)])

    def _spread(self, imported_inputs: Floats, domestic: Floats) -> Floats:
        self.log.assume(
            "Imports by product (M0)",
            "The table gives each user's imports as one sum. It is spread over the home products "
            "that the user buys, each weighted by the share of its output that is exported. This "
            f"is rough: give the table of imports ({option('--imports')}), or the total table, "
            "if you have it.",
        )
        self.log.guesses.append(
            "The table does not say which products are imported, so that was estimated, roughly. "
            f"Give {option('--imports')}, or the total table, if you have it."
        )
        bought = domestic.clip(min=0)
        weights = bought * ratio(bought[:, EXPORTS], bought.sum(axis=1))[:, None]
        for fallback in (bought, bought.sum(axis=1, keepdims=True)):
            weights = np.where(weights.any(axis=0), weights, fallback)
        return shares(weights) * imported_inputs

    def _energy(self) -> tuple[str, ...]:
        if (marks := self.rows.first("EN")) is not None:
            return tuple(p for p, j in zip(self.products, self.across, strict=True) if marks[j])
        # The products may go by their names, with their codes in another line.
        table, energy = self.table, energy_products(self.products)
        names = [table.row_names[row] for row in self.down]
        lines = [names] + [
            [table.grid.text(heading, table.grid_columns[column]) for column in self.across]
            for heading in table.heading_rows
        ]
        for codes in lines:
            marked = energy_products(codes)
            energy = energy or tuple(
                p for p, c in zip(self.products, codes, strict=True) if c in marked
            )
        if not energy:
            named = [row for row in self.down if any(map(is_energy_name, table.row_texts(row)))]
            energy = tuple(table.row_labels[row] for row in named)
        self.log.assume(
            "Energy goods (EN)",
            (
                f"By their codes or names, {', '.join(energy)}."
                if energy
                else "None is known by its code."
            )
            + " To choose, add a row Energy good to the table, or a column Energy to the mapping.",
        )
        return energy


def template_advice() -> str:
    how = remedy(
        command="`cgesheet new cgemini table.xlsx --template`",
        python='workbook.template("cgemini", "table.xlsx")',
        panel='"Template" under New model',
    )
    return f"{how} writes a table to follow."
