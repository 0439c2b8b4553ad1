import numpy as np
import pandas as pd
import pytest

import pysolver
from pysolver.errors import BadInput
from pysolver.tables import ReadOptions
from tests.support.sams import frame, prepared, square, with_loop
from workbook.accounts.sam import prepare_sam
from workbook.accounts.sam.kinds import PAYEES


def ready(folder, table=None, **texts):
    """The prepared SAM, which must balance and have only the cells that the model knows."""
    sam = prepared(folder, table, **texts)
    assert sam.values.sum(axis=0) == pytest.approx(sam.values.sum(axis=1), rel=1e-11, abs=1e-9)
    for row, column in np.argwhere(sam.values):
        assert sam.accounts[row].kind in PAYEES[sam.accounts[column].kind]
    return frame(sam), sam


def sizes(sam, step):
    return [each.size for each in sam.adjustments if each.step == step]


def test_transfers_are_netted_and_listed(tmp_path):
    table = with_loop(
        5, "ent", table=with_loop(7, "hhd-r", "gov", table=with_loop(9, "row", "fcap"))
    )
    s, sam = ready(tmp_path, table)
    assert (s.loc["hhd-u", "row"], s.loc["row", "fcap"], s.loc["hhd-r", "gov"]) == (0, 50, 50)
    assert sizes(sam, "Net transfers") == [30, 9, 7, 5]


def test_rounding_is_balanced_and_an_account_that_it_left_one_sided_goes(tmp_path):
    table = with_loop(0, "ctiny")
    table.loc["cind", "hhd-u"] += 2
    table.loc["ctiny", "hhd-r"] = 1
    s, sam = ready(tmp_path, table)
    assert sizes(sam, "Balance")[0] == 2 and "ctiny" not in s
    assert s.loc["cind", "hhd-u"] == pytest.approx(901, abs=1)


def test_the_balanced_sheet_of_a_workbook_is_used(tmp_path):
    noisy = square() * np.random.default_rng(0).uniform(0.9, 1.1, (21, 21))
    noisy.to_excel(path := tmp_path / "sam.xlsx")
    with pytest.raises(BadInput, match=r"(?s)does not balance.*Only if the figures are right"):
        prepare_sam(path)
    balanced = pysolver.balance(path, sam=True).to_frame()
    assert frame(prepare_sam(path)).loc["cind", "aind"] == pytest.approx(
        balanced.loc["cind", "aind"]
    )


def test_re_exports_are_the_share_of_imports_in_supply(tmp_path):
    s, sam = ready(tmp_path, with_loop(1100, "row", "cagr"))
    taken = 1250 * 1200 / (1170 + 1200)
    assert s.loc["cagr", "row"] == pytest.approx(1250 - taken)
    assert s.loc["row", "cagr"] == pytest.approx(1200 - taken)
    assert f"rises from 0.83% to {10 / (1200 - taken):.2%}" in sam.adjustments[-1].what


def test_a_good_that_is_only_exported_bears_its_margin_abroad(tmp_path):
    table = with_loop(100, "row", "cgold", "aind", "fcap")
    table = with_loop(10, "row", "cgold", "trc", "csrv", "asrv", "fcap", table=table)
    s, sam = ready(tmp_path, table)
    assert (
        s.loc[["trc", "ME"], "cgold"].tolist() == [0, 10] == [0, *sizes(sam, "Charges on exports")]
    )


def test_negative_investment_joins_the_stocks(tmp_path):
    table = square()
    table.loc["cagr", ["s-i", "dstk"]] = -15, 35
    table.loc["dstk", "s-i"] = 35
    s, sam = ready(tmp_path, table)
    assert s.loc["cagr", ["s-i", "dstk"]].tolist() == [0, 20]
    assert sizes(sam, "Negative investment") == [-15]


def test_one_account_a_sector_is_split(tmp_path):
    payments = {
        "RICE": {"RICE": 20, "CARS": 10, "LAB": 30, "CAP": 15, "GOV": 5, "TRF": 2, "EXT": 18},
        "CARS": {"RICE": 10, "CARS": 5, "LAB": 20, "CAP": 25, "EXT": 10},
        "LAB": {"HOH": 50},
        "CAP": {"HOH": 40},
        "TRF": {"GOV": 2},
        "HOH": {"RICE": 50, "CARS": 25, "INV": 15},
        "GOV": {"CARS": 7},
        "INV": {"CARS": 23},
        "EXT": {"RICE": 20, "INV": 8},
    }
    s, _ = ready(tmp_path, square(payments))
    assert s["a_RICE"][s["a_RICE"] != 0].to_dict() == {
        "c_RICE": 20,
        "c_CARS": 10,
        "LAB": 30,
        "CAP": 15,
        "ATAX": 5,
    }
    assert s["c_RICE"][s["c_RICE"] != 0].to_dict() == {"a_RICE": 80, "TRF": 2, "EXT": 18}
    assert s.loc["c_RICE", ["HOH", "EXT"]].tolist() == [50, 20]


def test_peps_layout_is_converted(tmp_path):
    payments = {
        "J.AGR": {"L.USK": 60, "AG.USK": 6, "AG.GVT": 4, "I.SER": 10},
        "J.SER": {"L.USK": 40},
        "I.AGR": {"J.AGR": 50, "I.SER": 5, "AG.TI": 3, "AG.ROW": 35},
        "I.SER": {"J.SER": 40},
        "X.AGR": {"J.AGR": 30, "I.SER": 2, "AG.GVT": 1},
        "L.USK": {"AG.HRP": 100},
        "AG.USK": {"AG.GVT": 6},
        "AG.TI": {"AG.GVT": 3},
        "AG.HRP": {"I.AGR": 83, "I.SER": 9, "OTH.INV": 8},
        "AG.GVT": {"I.SER": 14},
        "OTH.INV": {"I.AGR": 10},
        "AG.ROW": {"X.AGR": 33, "OTH.INV": 2},
    }
    s, sam = ready(tmp_path, square(payments))
    assert s["I.AGR"][s["I.AGR"] != 0].to_dict() == {
        "J.AGR": 80,
        "MD": 5,
        "ME": 2,
        "AG.TI": 3,
        "ETAX": 1,
        "AG.ROW": 35,
    }
    assert (s.loc["ATAX", "J.AGR"], s.loc["I.AGR", "AG.ROW"]) == (4, 33)
    assert "approximation" in sam.assumptions[0]


def test_one_account_for_all_taxes_is_split_by_payer(tmp_path):
    one = dict.fromkeys(["atax", "stax", "mtax", "dtax"], "taxes")
    table = (
        square().rename(index=one, columns=one).groupby(level=0).sum().T.groupby(level=0).sum().T
    )
    s, _ = ready(tmp_path, table)
    assert s.loc["gov", ["ATAX", "STAX", "DTAX"]].tolist() == [60, 320, 250]


def typed(row, column, value):
    table = square()
    table.loc[row, column] = value
    return table


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (typed("cind", "hhd-u", 9000), r"(?s)does not balance.*\[cind, hhd-u\].*too large"),
        (with_loop(8, "hhd-u", "flab"), r"hhd-u pays flab 8 \(.*line 9, column N\), but household"),
        (with_loop(8, "s-i", "row"), "subtract it in the row s-i, column row"),
        (with_loop(-120, "aagr", "cagr"), "aagr pays cagr -20 .*which is an input"),
        (with_loop(5, "csrv", "mtax", "gov"), "csrv pays mtax 5 .*has no imports"),
        (with_loop(9, "hhd-r", "ahome", "flnd"), "ahome sells no commodity"),
        (
            with_loop(-60, "s-i", "dstk", "cold", "row", table=with_loop(60, "row", "cold")),
            "cold has exports of 60, but output of only 0 and imports of 0",
        ),
        (square() * 0, "only zeros"),
    ],
)
def test_what_the_model_cannot_take_is_named(table, message, tmp_path):
    with pytest.raises(BadInput, match=message):
        prepared(tmp_path, table)


def test_an_option_for_input_output_tables_is_not_ignored(tmp_path):
    with pytest.raises(BadInput, match="is a SAM"):
        prepared(tmp_path, options=ReadOptions(wage_share=0.5))


def test_a_mapping_adds_up_any_kind_and_leaves_the_rest(tmp_path):
    groups = {"aind": "rest", "asrv": "rest", "cind": "rest", "csrv": "rest"}
    groups |= {"fcap": "assets", "flnd": "assets", "hhd-r": "people", "hhd-u": "people"}
    s, _ = ready(tmp_path, mapping="Account,Group\n" + "\n".join(map(",".join, groups.items())))
    new = groups | {x: f"{x[0]}_rest" for x in ("aind", "asrv", "cind", "csrv")}
    whole = ready(tmp_path)[0].rename(index=new, columns=new)
    expected = whole.groupby(level=0).sum().T.groupby(level=0).sum().T
    pd.testing.assert_frame_equal(s, expected.loc[s.index, s.index])


def test_a_pattern_takes_one_kind_and_a_group_must_have_one(tmp_path):
    s, _ = ready(tmp_path, mapping="a*,all activities\nc*,goods\n")
    assert s.loc["atax"].max() == 60 and len(s) == 17
    with pytest.raises(BadInput, match=r"different kinds in mix: .*flab \(labour\)"):
        prepared(tmp_path, mapping="flab,mix\nhhd-r,mix\n")
    with pytest.raises(BadInput, match="no account 'flabb'"):
        prepared(tmp_path, mapping="fcap,f\nflabb,f\n")


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ("activity,commodity,group\naagr,cagr,x\naind,cind,x\n", "cagr stands in a second column"),
        ("aagrr,farms\naind,rest\nasrv,rest\n", "no account 'aagrr' .did you mean aagr"),
    ],
)
def test_an_account_that_a_mapping_meant_is_not_passed_over(tmp_path, mapping, message):
    with pytest.raises(BadInput, match=message):
        prepared(tmp_path, mapping=mapping)
