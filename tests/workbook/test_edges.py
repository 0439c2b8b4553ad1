"""The shipped models at the ends of their parameters' ranges, and with a sector inserted."""

import re

import pytest

import pysolver
from pysolver.book.address import Cell
from pysolver.formats.xlsx.host import FileHost
from tests.support.ladder import solved
from workbook.catalog import find

CGEMINI = find("cgemini").path


def shocked(*changes):
    solution = pysolver.solve(CGEMINI, changes=[*changes, "PWM*=1.02"], dry_run=True, strict=True)
    assert solution.converged and not solution.warnings, solution.summary()
    return solution.values


@pytest.mark.parametrize(
    ("elasticity", "one", "other"),
    [
        ("REL", "K[MANUFA]", "X[MANUFA]"),
        ("MEL", "M[MANUFA,O]", "XD[MANUFA,O]"),
        ("ZELS", "Z[MANUFA]", "XDT[MANUFA]"),
    ],
)
def test_no_substitution_gives_fixed_proportions(elasticity, one, other):
    base, fixed = pysolver.solve(CGEMINI, dry_run=True).values, shocked(f"{elasticity}=0")
    assert fixed[other] != pytest.approx(base[other], rel=1e-5)
    assert fixed[one] / fixed[other] == pytest.approx(base[one] / base[other], rel=1e-12)


@pytest.mark.parametrize("elasticity", ["REL=", "MEL=", "ZELS=-"])
def test_the_form_for_low_elasticities_is_the_same_function(elasticity):
    below, above = (shocked(f"{elasticity}{size}") for size in (0.199999999, 0.200000001))
    assert below == pytest.approx(above, rel=1e-6, abs=1e-6)
    assert shocked(f"{elasticity}0.01") != below


@pytest.mark.parametrize(("data", "factor"), [("L0", "L"), ("K0", "K")])
def test_a_sector_that_uses_one_factor_alone(data, factor):
    assert solved("government", f"{data}[agr]=0", "t_h=0.2")[f"{factor}[agr]"] == 0


def test_no_formula_lists_the_sectors_one_by_one():
    """A column that is inserted between two others must be taken in."""
    book = FileHost(find("government").path).snapshot()
    for name in ("ParBase", "VarBase", "VarSimu", "Acta", "Indicators"):
        sheet = book.sheets[name]
        for position in (*sheet.formulas, *sheet.copies):
            singles = re.sub(r"\$?[A-Z]+\$?\d+:\$?[A-Z]+\$?\d+", "", sheet.formula(position))
            listed = re.search(r"(\w+!|(?<![!$\w]))\$?D\$?(\d+)\b.*\1\$?E\$?\2\b", singles)
            assert not listed, Cell(name, *position)
