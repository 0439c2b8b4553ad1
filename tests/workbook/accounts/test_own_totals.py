"""No unknown line ends up in a remainder, and the table's own figures are compared."""

import pytest

from pysolver.errors import BadInput
from tests.support.own_data import read

FLOWS = """code,CPA_A01,CPA_C19,P3_S14,P3_S13,P51G,P6
CPA_A01,100,400,550,0,0,150
CPA_C19,150,900,1000,400,450,500
"""
ROWS = {
    "IMP": "50,400,300,0,150,0",
    "D21X31": "10,40,100,0,0,0",
    "D1": "600,1000",
    "D29X39": "20,60",
    "B2A3G": "270,600",
    "B1G": "890,1660",
    "P1": "1200,3400",
}
ONS = """"Invented table"
,CPA,CPA_A01,CPA_C19,P3 S14,P3 S13,P51G,P6
,Product,Farm products,Refined petroleum,Final consumption expenditure by households,\
Final consumption expenditure by government,Gross fixed capital formation,Exports
CPA_A01,Farm products,100,400,550,0,0,150
CPA_C19,Refined petroleum,150,900,1000,400,450,500
,"Use of imported products, cif",50,400,300,0,150,0
,Taxes less subsidies on products,10,40,100,0,0,0
D1,Compensation of employees,600,1000
GOS & MI,Gross operating surplus and mixed income,270,600
D29-D39,Taxes less subsidies on production,20,60
GVA,Gross value added,890,1660
P1,Total output at basic prices,1200,3400
"""


def table(without="", renamed=None, **rows):
    kept = {
        (renamed or {}).get(k, k): v for k, v in (ROWS | rows).items() if k not in without.split()
    }
    return FLOWS + "".join(f"{label},{figures}\n" for label, figures in kept.items())


@pytest.mark.parametrize(
    "text",
    [
        ONS,
        table(),
        table("B2A3G", {"IMP": "Imported inputs (cif)"}),
        table("B2A3G P1", **{"Total intermediate use": "310,1740", "GDP": "2700"}),
        table(**{"Emissions of carbon": "7,9"}),
    ],
)
def test_tables_of_one_economy(text, tmp_path):
    accounts, _ = read(tmp_path, text)
    assert (accounts.output.sum(), accounts.imports.sum(), accounts.gdp) == pytest.approx(
        (4600, 900, 2700)
    )
    assert accounts.energy == accounts.products[1:]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("B2A3G B1G", {"IMP": "Behozatal"}), "line 4: the row 'Behozatal' is not known"),
        (table("B2A3G", {"D29X39": "Levies"}), "'Levies' is not known.*no row Gross surplus"),
        (
            table("B2A3G B1G", {"IMP": "Total bought abroad"}),
            "'Total bought abroad' is not the sum",
        ),
        (table("", {"D29X39": "Total levies"}), "needs the row 'Total levies'"),
        (table("B2A3G P1").replace("P3_S13", "Kormány"), "column 'Kormány' is not known"),
        (table("B2A3G IMP"), "gives 1,660 as the value added of CPA_C19.*2,060"),
        (table("B2A3G B1G IMP", GDP="2700"), "gives a GDP of 2,700.*3,150"),
    ],
)
def test_what_a_remainder_would_hide_is_refused(text, message, tmp_path):
    with pytest.raises(BadInput, match=message):
        read(tmp_path, text)


def test_a_small_difference_from_the_tables_value_added_is_shown(tmp_path):
    _, log = read(tmp_path, table(B1G="890,1680"))
    assert any("1,680 as the value added of CPA_C19" in note for note in log.guesses)
