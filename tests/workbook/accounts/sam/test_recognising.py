import numpy as np
import pandas as pd
import pytest

from pysolver.errors import BadInput
from tests.support.sams import KINDS, frame, prepared, renamed, square, with_loop
from workbook.accounts.sam import prepare_sam

CONVENTIONS = {
    "Nexus": " ".join(KINDS),
    "IFPRI 2002": "AAGR AIND ASRV CAGR CIND CAPP TRNSC LAB CAP LAND ENT HRUR HURB GOV ATAX STAX "
    "TAR YTAX S-I DSTK ROW",
    "JRC": "ahf_n a_ind a_srv c_agr c_ind c_srv trcost flab_n fcap_na fland_ir enterp hh_r hh_u "
    "govert indtax saltax imptax dirtax i_s dstk row",
    "words": "Farming|Manufacturing|Government services|Crops|Goods|Land transport|Trade margins|"
    "Wages|Capital|Land|Firms|Rural households|Urban households|Government|Taxes on production|"
    "VAT|Import duties|Income tax|Capital account|Changes in inventories|Rest of the world",
    "French": "Agriculture|Industrie|Services|Vivres|Biens|Prestations|Marges|Travail|Capital|"
    "Terre|Entreprises|Ménages ruraux|Ménages urbains|État|Impôts sur la production|TVA|"
    "Droits de douane|Impôts directs|Épargne|Variation des stocks|Reste du monde",
}


def kinds(sam):
    return [account.kind for account in sam.as_read]


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_kinds_by_name(convention, tmp_path):
    text = CONVENTIONS[convention]
    sam = prepared(tmp_path, renamed(square(), text.split("|" if "|" in text else " ")))
    assert kinds(sam) == list(KINDS.values())


@pytest.mark.parametrize("seed", range(3))
def test_kinds_by_flows_alone_in_any_order(seed, tmp_path):
    order = np.random.default_rng(seed).permutation(list(KINDS))
    sam = prepared(tmp_path, renamed(square().loc[order, order], [f"z{i}" for i in range(21)]))
    assert kinds(sam) == [KINDS[label].replace("land", "labour") for label in order]
    assert any("labour from capital or land" in remark for remark in sam.remarks)
    assert "it is paid by activities, and pays" in sam.as_read[list(order).index("flab")].reason


def test_a_transposed_sam_is_turned(tmp_path):
    sam = prepared(tmp_path, square().T)
    pd.testing.assert_frame_equal(frame(sam), frame(prepared(tmp_path)))
    assert "transposed" in sam.remarks[-1]


def test_an_account_that_fits_nowhere_is_refused_with_a_table_that_cures_it(tmp_path):
    table = with_loop(40, "gov", "fund", "hhd-r", "dtax")
    with pytest.raises(BadInput, match="fund: it is paid by gov, and pays hhd-r") as refusal:
        prepared(tmp_path, table)
    lines = [line for line in str(refusal.value).splitlines() if line.endswith(("kind", "KIND"))]
    sam = prepared(tmp_path, table, accounts="\n".join(lines).replace("KIND", "government"))
    assert frame(sam).loc["hhd-r", "gov"] == 90
    assert "gov and fund were added up" in sam.remarks[0]


@pytest.mark.parametrize(
    "loop",
    [
        ("row", "odd", "cind"),
        ("hhd-u", "odd", "cind", "aind", "flab"),
        ("aind", "odd", "cind"),
        ("hhd-u", "odd"),
        ("cind", "odd", "hhd-u"),
    ],
)
def test_an_odd_account_is_not_pressed_into_a_kind(loop, tmp_path):
    with pytest.raises(BadInput, match="odd: it is paid by"):
        prepared(tmp_path, with_loop(40, *loop))


@pytest.mark.parametrize("amount", [10, 1000, 100_000])
def test_an_activity_that_exports_is_not_taken_for_a_sector(amount, tmp_path):
    with pytest.raises(BadInput, match="no place for these cells"):
        prepared(tmp_path, with_loop(amount, "row", "aagr", "fcap"))


@pytest.mark.parametrize(
    "text", ["account,kind\nflnd,capital\nflab,\n", "FLND;Capital\n", "Kind,Account\ncapital,flnd"]
)
def test_a_partial_table_overrules_the_guess(text, tmp_path):
    reasons = {a.label: (a.kind, a.reason) for a in prepared(tmp_path, accounts=text).accounts}
    assert reasons["flnd"] == ("capital", "given") and reasons["flab"][0] == "labour"


def test_a_workbooks_sheet_accounts_is_such_a_table(tmp_path):
    square().to_csv(tmp_path / "sam.csv")
    with pd.ExcelWriter(tmp_path / "study.xlsx") as book:
        for sheet, kind in (("Other", "labour"), ("Accounts", "capital")):
            rows = pd.DataFrame((KINDS | {"flnd": kind}).items(), columns=["Account", "Kind"])
            rows.to_excel(book, sheet_name=sheet, startrow=4, index=False)
    sam = prepare_sam(tmp_path / "sam.csv", accounts=tmp_path / "study.xlsx")
    assert kinds(sam) == list((KINDS | {"flnd": "capital"}).values())


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("flabb,labour", "line 2, column A: the SAM has no account 'flabb'. Did you mean flab"),
        ("flab,lbour", "'lbour' is no kind of account. Did you mean labour"),
        ("flab,labour\nflab,land", "line 3 makes flab land, but an earlier line"),
        ("hhd-u,enterprise", "hhd-u pays cind 900 .*enterprise cannot pay commodity"),
    ],
)
def test_a_faulty_table_of_accounts(lines, message, tmp_path):
    with pytest.raises(BadInput, match=message):
        prepared(tmp_path, accounts=f"account,kind\n{lines}\n")


def test_labels_are_made_fit_for_keys(tmp_path):
    odd = {"cagr": "Crops, fish [wild]", "cind": "Unit", "csrv": "2010", "aagr": "=A1"}
    sam = prepared(tmp_path, square().rename(index=odd, columns=odd))
    assert sam.labels[:6] == ["A1", "aind", "asrv", "Crops fish (wild)", "Unit_", "n2010"]
    assert [account.label for account in sam.as_read[3:6]] == list(odd.values())[:3]


@pytest.mark.parametrize("tariff", ["M-TAX", "imp_tax", "TAXM"])
def test_a_tariff_is_known_however_its_code_is_parted(tmp_path, tariff):
    labels = {"mtax": tariff, "stax": "S-TAX"}
    sam = prepared(tmp_path, square().rename(index=labels, columns=labels))
    kinds = {account.label: account.kind for account in sam.accounts}
    assert (kinds[tariff], kinds["S-TAX"]) == ("tax_import", "tax_sales")


def test_ext_beside_the_rest_of_the_world_is_a_sector(tmp_path):
    payments = {
        "AGR": {"AGR": 10, "EXT": 10, "LAB": 50, "ROW": 10},
        "EXT": {"AGR": 5, "LAB": 30, "ROW": 5},
        "LAB": {"HOH": 80},
        "HOH": {"AGR": 60, "EXT": 20},
        "ROW": {"AGR": 5, "EXT": 10},
    }
    assert {"a_EXT", "c_EXT", "ROW"} <= set(prepared(tmp_path, square(payments)).labels)


def test_the_kind_factor_is_answered_with_the_three_factors(tmp_path):
    with pytest.raises(BadInput, match="which factor it is: labour, capital or land"):
        prepared(tmp_path, accounts="account,kind\nfcap,factor\n")
