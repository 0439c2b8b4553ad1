"""Each `io_` file holds one invented economy: output 4,600, imports 900 and GDP 2,700."""

from pathlib import Path

import pandas as pd
import pytest

from pysolver.errors import BadInput
from pysolver.tables import ReadOptions
from workbook.accounts.find_io_table import read_sectors
from workbook.accounts.io_table import Log
from workbook.accounts.sam import FACTORS, TAXES, prepare_sam

LAYOUTS = Path(__file__).parents[2] / "pysolver" / "tables" / "layouts"
CLEAN, OECD = ((LAYOUTS / f"io_{name}.csv").read_text() for name in ("clean", "oecd"))
TOTAL = """code,CPA_A01,CPA_C19,P3_S14,P3_S13,P51G,P6
CPA_A01,100,400,650,0,0,150
CPA_C19,200,1300,1200,400,600,500
D21X31,10,40,100,0,0,0
D1,600,1000
D29X39,20,60
B2A3G,270,600
P1,1200,3400
P7,100,800
"""


def read(source, folder=None, **options):
    if folder:
        (folder / "io.csv").write_text(source, encoding="utf-8")
    log = Log()
    path = folder / "io.csv" if folder else source
    return read_sectors(path, None, None, ReadOptions(**options), log), log


def assert_the_economy(a):
    assert (a.output.sum(), a.imports.sum(), a.gdp) == pytest.approx((4600, 900, 2700))
    assert abs(a.use_gaps).sum() + abs(a.cost_gaps).sum() < 1e-9
    assert a.energy == a.products[1:]


@pytest.mark.parametrize("path", sorted(LAYOUTS.glob("io_*")), ids=lambda path: path.name)
def test_each_layout_gives_the_economy_and_a_balanced_sam(path):
    assert_the_economy(read(path)[0])
    sam = prepare_sam(path)
    makers = sam.values[:, sam.positions("activity", "commodity")]
    assert makers[sam.positions(*FACTORS, *TAXES)].sum() == pytest.approx(2700)
    assert sam.values.sum(axis=0) == pytest.approx(sam.values.sum(axis=1))
    assert "input-output table" in sam.assumptions[0]


def with_column(text, heading, entries):
    lines = text.splitlines()
    cells = [heading, *entries, *[""] * len(lines)]
    width = max(line.count(",") for line in lines)
    return "\n".join(
        line + "," * (width - line.count(",") + 1) + cell
        for line, cell in zip(lines, cells, strict=False)
    )


FORMS = {
    "imports by user, called Imports": CLEAN.replace("IMP", "Imports"),
    "imports by product, called Competing imports": TOTAL.replace("P7", "Competing imports"),
    "a column of words": with_column(CLEAN, "Quality", ["revised", "provisional"]),
    "thousands that only the balance settles": CLEAN.replace("1000", '"1,000"'),
    "OECD with names": "\n".join(
        ",".join(f"{x}: Name {x}" if x[:1].isalpha() else x for x in line.split(","))
        for line in OECD.splitlines()
    ),
    "OECD home and imported": OECD.replace("TTL_19", "DOM_19").replace(
        "TTL_01,100,400,650,0,0,150,-100", "DOM_01,100,400,550,0,0,150,0\nIMP_01,0,0,100,0,0,0,-100"
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_other_forms(form, tmp_path):
    assert_the_economy(read(FORMS[form], tmp_path)[0])
    assert len(prepare_sam(tmp_path / "io.csv").positions("activity")) == 2


def test_an_of_which_product_is_left_out(tmp_path):
    path = tmp_path / "total.csv"
    path.write_text(TOTAL)
    table = pd.read_csv(path, index_col=0)
    table["CPA_C19A"] = table["CPA_C19"] / 2
    table.loc["CPA_C19A"] = table.loc["CPA_C19"] / 2
    assert_the_economy(read(table.to_csv(), tmp_path)[0])


def test_imports_by_product_are_found_beside_the_domestic_table():
    a, log = read(LAYOUTS / "io_stacked.csv")
    assert a.imports.tolist() == [100, 800]
    assert "several tables" in log.guesses[0] and "Table of imports" in log.guesses[1]


def test_wages_are_assumed_only_where_the_table_has_none(tmp_path):
    a, log = read(OECD, tmp_path)
    assert "only an assumption" in log.guesses[0]
    a, log = read(OECD, tmp_path, wage_share=0.6)
    assert (a.wages[0].tolist(), log.guesses) == (pytest.approx([534, 996]), [])
    for text, share, message in (
        (OECD, 60, "below 1"),
        (CLEAN, 0.6, "has a row of wages"),
        (OECD + "Bérek,500,900\n", None, "'Bérek' is not known"),
    ):
        with pytest.raises(BadInput, match=message):
            read(text, tmp_path, wage_share=share)


def test_tax_paid_abroad_is_part_of_the_imports(tmp_path):
    text = OECD.replace(
        "TXS_INT_FNL,10,40,100", "TXS_IMP_FNL,0,0,30,0,0,0,-30\nTXS_INT_FNL,10,40,100"
    )
    a = read(text.replace("1950", "1980"), tmp_path)[0]
    assert (a.imports.sum(), a.gdp, abs(a.use_gaps).sum()) == pytest.approx((930, 2700, 0))


@pytest.mark.parametrize("name", ["sam_clean.csv", "sam_long.csv", "sam_two_level_labels.csv"])
def test_a_sam_is_sent_to_the_model_that_takes_one(name):
    with pytest.raises(BadInput, match=r"is a social accounting matrix.*standard"):
        read(LAYOUTS / name)


def test_the_sam_of_a_table_follows_the_stated_assumptions(tmp_path):
    (tmp_path / "io.csv").write_text(TOTAL)
    sam = prepare_sam(tmp_path / "io.csv")
    s = pd.DataFrame(sam.values, sam.labels, sam.labels)
    assert s.loc["HH", ["LAB", "CAP"]].tolist() == [1600, 870]
    assert s.loc["DTAX", "HH"] == pytest.approx(400 - 150 - 80)
    assert s.loc["S-I", ["GOV", "ROW", "HH"]].tolist() == pytest.approx([0, 250, 350])
    assert s.loc["c_A01", "HH"] == pytest.approx(650 * 1950 / 1850)
