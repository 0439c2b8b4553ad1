import numpy as np
import pandas as pd
import pytest

from pysolver.errors import BadInput
from pysolver.tables import ReadOptions
from tests.support.own_data import PRODUCTS, read, split_by_origin, table
from workbook.accounts.io_table import EXPORTS, GOVERNMENT, INVESTMENT, STOCKS, Log
from workbook.cgemini.own_data.book import read_table

FIGURES = "uses product_taxes imports output wages contributions production_taxes surplus"


def assert_same(ours, theirs):
    assert (ours.products, ours.energy) == (theirs.products, theirs.energy)
    for name in [*FIGURES.split(), "depreciation"]:
        np.testing.assert_allclose(
            getattr(ours, name), getattr(theirs, name), 0, 1e-9, err_msg=name
        )


def test_accounts_are_the_tables_own_lines(tmp_path):
    (a, log), t = read(tmp_path), table()
    assert (list(a.products), a.energy) == (PRODUCTS, ("CPA_B", "CPA_D"))
    rows, columns = t.loc[PRODUCTS], t[PRODUCTS]
    assert a.uses[:, :6].tolist() == rows[PRODUCTS].to_numpy().tolist()
    assert a.uses[:, 6].tolist() == (rows.P3_S14 + rows.P3_S15).tolist()
    for column, code in {
        GOVERNMENT: "P3_S13",
        INVESTMENT: "P51G",
        STOCKS: "P52",
        EXPORTS: "P6",
    }.items():
        assert a.uses[:, column].tolist() == rows[code].tolist()
    assert a.contributions.tolist() == (columns.loc["D1"] - columns.loc["D11"]).tolist()
    assert a.surplus.tolist() == columns.loc["B2A3G"].tolist()
    assert "Empty products left out: CPA_U." in log.reading


def split_line(t, code, first, second, sign=1):
    t.loc[first], t.loc[second] = t.loc[code] * 0 + 70, sign * (t.loc[code] - 70)
    t.loc[[first, second], "CPA_U"] = 0
    return t.drop(code)


def with_subtotal(t, label, rows=True, columns=True):
    for wanted in (rows, columns):
        if wanted:
            at = t.index.get_loc("CPA_C10-12")
            t = pd.concat([t[:at], (t.iloc[[at]] + t.iloc[at + 1]).set_axis([label]), t[at:]])
        t = t.T
    return t


OLD_CODES = {"P51C": "K1", "D21X31": "D21_M_D31", "D29X39": "D29_M_D39", "B2A3G": "B2G_B3G"}
LAYOUTS = {
    "no output row": lambda t: t.drop("P1"),
    "no output or supply": lambda t: t.drop(["P1", "TS_BP"]),
    "no surplus": lambda t: t.drop(["B2A3G", "B2A3N"]),
    "net surplus only": lambda t: t.drop("B2A3G"),
    "no depreciation row": lambda t: t.drop("P51C"),
    "stocks only in their subtotal": lambda t: t.drop(columns="P52"),
    "investment only in its subtotal": lambda t: t.drop(columns="P51G"),
    "households only in their subtotal": lambda t: t.drop(columns="P3_S14"),
    "old codes": lambda t: t.rename(index=OLD_CODES, columns={"P51G": "P51"}),
    "columns without CPA_": lambda t: t.rename(columns=lambda c: c.removeprefix("CPA_").lower()),
    "labels for codes": lambda t: t.rename(
        index={"P7": "Imports of goods and services", "D1": "Compensation of employees"},
        columns={"P3_S14": "Final consumption expenditure by households"},
    ),
    "columns reversed": lambda t: t.iloc[:, ::-1],
    "imports by partner": lambda t: split_line(t, "P7", "P7_S21", "P7_S22"),
    "exports by partner": lambda t: split_line(t.T, "P6", "P6_B0", "P6_D0").T,
    "negative subsidies": lambda t: split_line(t, "D29X39", "D29", "D39"),
    "positive subsidies": lambda t: split_line(t, "D29X39", "D29", "D39", -1),
    "imports as a negative column": lambda t: t.assign(P7=-t.loc["P7"]).drop("P7"),
    "subtotal product": lambda t: with_subtotal(t, "CPA_C"),
    "subtotal row only": lambda t: with_subtotal(t, "Manufacturing", columns=False),
    "subtotal column only": lambda t: with_subtotal(t, "CPA_C", rows=False),
    "a memo row": lambda t: pd.concat([t, t.loc[["D1"]].set_axis(["CO2"])]),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_another_layout_gives_the_same_accounts(tmp_path, layout):
    assert_same(read(tmp_path, LAYOUTS[layout](table()))[0], read(tmp_path)[0])


def test_a_product_that_happens_to_be_the_sum_of_two_stays(tmp_path):
    text = """,a,b,c,Households,Investment,Exports
        a,1,2,3,6,1,1
        b,2,4,6,12,2,2
        c,3,6,9,18,3,3
        Wages,5,10,15
        Gross surplus,3,6,9"""
    assert read(tmp_path, text)[0].products == ("a", "b", "c")


def test_domestic_table_with_its_imports_is_the_total_table(tmp_path):
    domestic, imports = split_by_origin()
    total = read(tmp_path)[0]
    for data in (domestic, domestic.drop("IMP"), table()):
        accounts = read(tmp_path, data, imports=imports.iloc[::-1])[0]
        assert_same(accounts, total)
        assert accounts.imported[:, EXPORTS] == pytest.approx(imports.P6[PRODUCTS].to_numpy())


def test_one_workbook_may_hold_table_imports_and_mapping(tmp_path):
    domestic, imports = split_by_origin()
    book = tmp_path / "all.xlsx"
    with pd.ExcelWriter(book) as writer:
        pd.DataFrame({"Sector": list("xxyyzz")}, PRODUCTS).to_excel(writer, sheet_name="Groups")
        imports.to_excel(writer, sheet_name="Imports")
        domestic.to_excel(writer, sheet_name="Domestic")
    accounts = read_table(book, book, book, ReadOptions(), Log())
    assert accounts.imports == pytest.approx([110 + 290, 420 + 2172, 45])


def test_domestic_table_alone_keeps_each_users_imports_and_says_it_guessed(tmp_path):
    domestic, imports = split_by_origin()
    a, log = read(tmp_path, domestic)
    assert a.imported.sum(axis=0)[:6] == pytest.approx(imports.sum()[PRODUCTS].to_numpy())
    assert a.imports.sum() == pytest.approx(3037)
    assert a.imports[PRODUCTS.index("CPA_O")] == 0
    assert "`imports`" in log.guesses[0]


def test_a_gap_beyond_rounding_is_pointed_out(tmp_path):
    t = table()
    t.loc["CPA_D", "P3_S14"] += 0.5
    assert read(tmp_path, t)[1].guesses == []
    t.loc["CPA_D", "P3_S14"] = 230
    (warning,) = read(tmp_path, t)[1].guesses
    assert "line 6: the supply and the uses of CPA_D differ by 12.6%" in warning


def test_wages_find_their_group_in_any_case_and_order(tmp_path):
    text = """,a,HOUSEHOLDS: RICH,Households - Poor,Investment,Exports
        a,1,4,2,2,1
        Wages: Poor,2
        Wages: Rich,5
        Gross surplus,2"""
    a = read(tmp_path, text)[0]
    assert (a.groups, a.wages.tolist()) == (("Rich", "Poor"), [[5], [2]])
    with pytest.raises(BadInput, match="line 3: there is no household column for 'Por'"):
        read(tmp_path, text.replace("Wages: Poor", "Wages: Por"))


def typo(t):
    t.loc["CPA_D", "P3_S14"] = 3200
    return t


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (typo, r"line 6: the supply of CPA_D is 713, but its uses add up to 3,593"),
        (lambda t: t.rename(columns={"CPA_B": "CPA_BB"}), "'CPA_B' has a row but no column"),
        (lambda t: t.rename(columns={"P6": "Kivitel"}), "column Q: .* needs the column 'Kivitel'"),
        (lambda t: t.rename(index={"P7": "Behozatal"}), "line 20: .* needs the row 'Behozatal'"),
        (lambda t: t.rename(index={"D29X39": "Adók"}), "needs the row 'Adók'"),
        (lambda t: t.rename(index={"TS_BP": "Imports"}), "'P7' and 'Imports' mean the same"),
        (lambda t: t.loc[[*PRODUCTS, "CPA_U"]], "no row of wages.*give it as `imports`"),
        (lambda t: t.drop(columns=[*PRODUCTS, "CPA_U"]), "not a symmetric input-output table"),
        (lambda t: t * 0, "only zeros"),
    ],
)
def test_a_faulty_table_is_explained(tmp_path, spoil, message):
    with pytest.raises(BadInput, match=message):
        read(tmp_path, spoil(table()))


def test_a_faulty_table_of_imports_is_explained(tmp_path):
    domestic, imports = split_by_origin()
    for wrong, message in (
        (imports.drop(index="CPA_D", columns="CPA_D"), "lacks the row or the column of CPA_D"),
        (domestic, "not a table of imports"),
        (imports * 1000, "too much for rounding"),
    ):
        with pytest.raises(BadInput, match=message):
            read(tmp_path, domestic, imports=wrong)


def test_a_guessed_code_page_is_pointed_out(tmp_path):
    path = tmp_path / "table.csv"
    path.write_bytes(
        (table().to_csv() + "Source: Központi Statisztikai Hivatal\n").encode("cp1250")
    )
    log = Log()
    read_table(path, None, None, ReadOptions(), log)
    (warning,) = log.guesses
    assert "is not UTF-8" in warning
