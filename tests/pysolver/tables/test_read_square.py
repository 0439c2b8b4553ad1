"""Each `sam_` file in layouts/ holds the invented economy of sam_clean.csv."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pysolver
from pysolver.errors import BadInput
from pysolver.tables import ReadOptions, read_matrix, read_square

LAYOUTS = Path(__file__).with_name("layouts")
CLEAN = pd.read_csv(LAYOUTS / "sam_clean.csv", index_col=0).fillna(0)
TEXT, LABELS = CLEAN.to_csv(), list(CLEAN.index)
LONG = CLEAN.stack().loc[lambda cells: cells != 0]


def values(path, **options):
    table = read_square(path, ReadOptions(**options)).without_totals()
    labels = LABELS if set(LABELS) == set(table.row_labels) else table.row_labels
    assert len(table.column_labels) == len(labels)
    return table.select(labels, labels).values


@pytest.fixture
def saved(tmp_path):
    def saved(text):
        (tmp_path / "sam.csv").write_text(text, encoding="utf-8")
        return tmp_path / "sam.csv"

    return saved


@pytest.mark.parametrize("path", sorted(LAYOUTS.glob("sam_*")), ids=lambda path: path.name)
def test_each_layout_gives_the_clean_table_and_balances(path):
    result = pysolver.balance(path, sam=True, dry_run=True)
    if "typo" in path.name:
        assert "[cind, hhd]" in result.warnings[0]
    else:
        np.testing.assert_array_equal(values(path), CLEAN)
        assert (result.start_gap.size, result.warnings, result.values.sum()) == (0, (), 17_400)


def in_groups():
    groups = ["Activities", "", "Commodities", "", "Factors", "", "Others", "", "", ""]
    own = ["agr", "ind", "agr", "ind", *LABELS[4:]]
    rows = [["", "", *groups], ["", "", *own]]
    rows += [[g, x, *map(str, row)] for g, x, row in zip(groups, own, CLEAN.values, strict=True)]
    return "\n".join(map(",".join, rows))


def lines(line, header=""):
    return header + "".join(line.format(*key, value) + "\n" for key, value in LONG.items())


SAME_NAMES = ["agr", "ind", "agr", "ind", *LABELS[4:]]
FORMS = {
    "merged groups": in_groups(),
    "activities named as commodities": CLEAN.set_axis(SAME_NAMES)
    .set_axis(SAME_NAMES, axis=1)
    .to_csv(),
    "numbers across, words down": CLEAN.set_axis(range(1, 11), axis=1).to_csv(),
    "a misspelt heading": TEXT.replace("flab", "labour", 1),
    "headings over two rows": ",aa-,ai-\n" + TEXT.replace("aagr,aind", "gr,nd", 1),
    "serial numbers": CLEAN.rename_axis("code").reset_index().to_csv(),
    "totals first": pd.concat([CLEAN.sum().to_frame("All").T, CLEAN])
    .pipe(lambda t: t.assign(All=t.sum(axis=1))[["All", *LABELS]])
    .to_csv(),
    "a table below": TEXT + "\nMemo\n,1995,2000,Growth,Share\nGDP,1,2,3,4\nPrices,5,6,7,8\n",
    "a figure below": TEXT + "\nGDP,2750\n",
    "no corner": TEXT[1:],
    "zeros from GAMS": TEXT.replace(",0.0", ",Eps"),
    "a numbered list": LONG.rename_axis(["row", "col"]).reset_index(name="value").to_csv(),
    "triples": lines("{},{},{}"),
    "column first": lines("{1};{0};{2}", "Column;Row;Value\n"),
}


@pytest.mark.parametrize("form", FORMS)
def test_other_forms(saved, form):
    np.testing.assert_array_equal(values(saved(FORMS[form])), CLEAN)


def test_an_account_after_the_totals_is_kept(saved):
    table = CLEAN.copy()
    table.insert(9, "Total", CLEAN.sum(axis=1))
    table = pd.concat([table[:9], table.sum().to_frame("Total").T, table[9:]])
    np.testing.assert_array_equal(values(saved(table.to_csv())), CLEAN)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.drop(columns="gov").to_csv(), "no partner: row gov"),
        (CLEAN.assign(extra=range(0, 70, 7)).to_csv(), "no partner: column extra"),
        (TEXT.replace("\ngov,", "\n,"), "line 9, column A is empty"),
        (TEXT + "hhd,1,2\n", "'hhd' stands twice: .*line 8.*line 12"),
        (TEXT.replace("650.0", "6S0"), "line 4, column H holds '6S0'"),
        (FORMS["triples"] + "aagr,cagr,5\n", "aagr and cagr stands twice: .*line 1 .*line 26"),
        (FORMS["triples"].replace("650.0", "?"), r"line 5 holds '\?'"),
        ((LAYOUTS / "io_clean.csv").read_text(), "no partner: row IMP"),
    ],
)
def test_what_is_no_whole_sam_is_refused(saved, text, message):
    with pytest.raises(BadInput, match=message):
        pysolver.balance(saved(text), sam=True, dry_run=True)


def test_two_tables_on_a_sheet_need_a_choice(saved):
    path = saved(f"Year 2010\n{TEXT}\nYear 2015\n{(2 * CLEAN).to_csv()}")
    with pytest.raises(BadInput, match=r"1\. A1:K12 \(Year 2010\)\n  2\. A14:K25 \(Year 2015\)"):
        values(path)
    for choice in ("2", "2015", "a15:k25"):
        np.testing.assert_array_equal(values(path, select=choice), 2 * CLEAN)
    with pytest.raises(BadInput, match="no table '2020'"):
        values(path, select="2020")


def test_a_list_of_several_countries_and_years_needs_a_choice(saved):
    text = "geo,year,row,col,value\n" + lines("AT,2010,{},{},1") + lines("AT,2015,{},{},{}")
    path = saved(text + lines("BE,2015,{},{},2"))
    with pytest.raises(BadInput, match=r"(?s)geo=AT, year=2015.*geo=BE, year=2015"):
        values(path, select="2015")
    np.testing.assert_array_equal(values(path, select="at, 2015"), CLEAN)


def test_eurostats_tsv_has_a_column_for_each_year(saved):
    header = "unit,prd_use,prd_ava,geo\\TIME_PERIOD\t2010 \t2015 \n"
    path = saved(lines("MIO_EUR,{1},{0},AT\t: \t{2} p", header))
    np.testing.assert_array_equal(values(path), CLEAN)


def test_a_detailed_sam_is_taken_before_its_summary(tmp_path):
    with pd.ExcelWriter(tmp_path / "sam.xlsx") as book:
        pd.DataFrame([[0, 5, 0], [0, 0, 5], [5, 0, 0]], [*"xyz"], [*"xyz"]).to_excel(
            book, sheet_name="Macro"
        )
        CLEAN.to_excel(book, sheet_name="Micro")
    assert "sheet Micro" in read_square(tmp_path / "sam.xlsx").notes[0]
    assert values(tmp_path / "sam.xlsx", sheet="Macro").sum() == 15


def test_any_table_may_have_labels_in_levels_and_totals_that_settle_its_numbers(saved):
    table = read_matrix(saved(',,a,b,Total\nX,u,"1,200",5,"1,205"\n,v,1,2,3\nY,u,3,4,7\n'))
    assert table.row_labels == ("X.u", "X.v", "Y.u")
    assert table.values[0].tolist() == [1200, 5, 1205]


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_an_error_value_is_not_read_as_empty_and_damage_is_named(suffix, tmp_path):
    path = LAYOUTS / f"error_value.{suffix}"
    with pytest.raises(BadInput, match="!B2 holds '#VALUE!'"):
        read_matrix(path)
    (tmp_path / path.name).write_bytes(path.read_bytes()[:900])
    with pytest.raises(BadInput, match="damaged"):
        read_matrix(tmp_path / path.name)
