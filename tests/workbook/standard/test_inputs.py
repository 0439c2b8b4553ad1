"""The tables of parameters and emissions, and the SAMs that the model refuses."""

import numpy as np
import pytest

from harness.sams import InventedSam
from pysolver.errors import BadInput
from pysolver.tables import ReadOptions
from tests.support.standard import SAM
from workbook.accounts.sam import Account, AccountKind, PreparedSam
from workbook.standard.economy import Economy
from workbook.standard.entry import standard
from workbook.standard.inputs import Inputs
from workbook.standard.obstacles import refuse_obstacles
from workbook.standard.read_emissions import read_emissions, refuse_unbought
from workbook.standard.read_parameters import read_parameters

PLACE = {account: place for place, account in enumerate(SAM.kinds)}


def economy_of(sam):
    accounts = tuple(
        Account(label, AccountKind(kind), sources=(label, f"old-{label}"))
        for label, kind in sam.kinds.items()
    )
    return Economy(PreparedSam(accounts, sam.flows, [], [], [], "", "sam.csv", accounts))


@pytest.fixture
def read(tmp_path):
    def inputs_from(reader, text):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        inputs = Inputs(economy_of(SAM))
        reader(tmp_path / "table.csv", ReadOptions(), inputs)
        refuse_unbought(inputs)
        return inputs

    return inputs_from


def test_later_lines_win_and_the_rest_are_defaults(read):
    text = "Key;Value\nSIGMAQ[c1];9\nsigmaq;1,5\nSIGMAQ(C2);3\nLESELAS1[c1, hhd2];0,6\n"
    inputs = read(read_parameters, text)
    assert inputs["SIGMAQ"].values.tolist() == [1.5, 3, 1.5, 1.5, 1.5, 1.5]
    assert inputs["LESELAS1"].values[0].tolist() == [1, 0.6, 1]
    assert inputs["LESELAS1"].given.sum() == 1 and not inputs["SIGMAT"].given.any()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("SIGMAX,2", "line 2, column A: SIGMAX cannot be given here. Did you mean SIGMA"),
        ("tm,0.1", "Tax rates come from the SAM"),
        ("SIGMAQ[a1],2", "no commodity 'a1'"),
        ('"SIGMAQ[c1,c2]",2', r"Write SIGMAQ\[commodity\]"),
        ("LESELAS1[c1,hhd1],2", "quotation marks"),
        ("SIGMAQ,-1", "column B: SIGMAQ cannot be -1"),
        ("SIGMAQ,", "no number"),
        ("ELASAC,0", "above 0"),
        ("FRISCH,-0.5", "at most -1"),
        ("g,3", "from -0.5 to 0.5"),
        ("ENERGY[c1],0.5", "0 or 1"),
        ("ENERGY[c3],1", "no activity or household buys it"),
        ('"SHRHOME[a1,c1,hhd1]",0.2', "add up to 0.2"),
        ('"SHRHOME[a1,c4,hhd1]",1', "a1 sells no c4"),
        ('"QFBASE[flnd,a1]",50', r"QFBASE\[flnd,a2\] is missing"),
        ('"QFBASE[flnd,a4]",50', "no such payment"),
        ('"CO2A[c3,a1]",5', "a1 buys no c3"),
        ("LESELAS1,0", "all that hhd3 buys"),
        ("trshare,0", "at least one"),
        ("", "no line below its header"),
    ],
)
def test_a_slip_among_the_parameters_is_named(read, line, message):
    with pytest.raises(BadInput, match=message):
        read(read_parameters, f"key,value\n{line}\n")


@pytest.mark.parametrize(
    "text",
    [
        "key,which,value\nSIGMAQ,c1,3",
        "key,value,commodity\nSIGMAQ,3,mistyped",
        'symbol,for,value\nLESELAS1,"c1,hhd1",3',
        "key,household,value\nLESELAS1[c1],hhd1,3",
    ],
)
def test_an_element_beside_its_key_does_not_give_the_value_to_all(read, text):
    with pytest.raises(BadInput, match=r"line 2, column .* would be ignored.* Put it in the key"):
        read(read_parameters, text)


def test_remarks_may_stand_beside_the_parameters(read):
    text = "key,value,sector,source\nSIGMAQ,3,all,a guess\nSIGMAQ[c1],4,Crops,as c2\n"
    assert read(read_parameters, text)["SIGMAQ"].values.tolist() == [4, 3, 3, 3, 3, 3]


def test_an_energy_elasticity_without_energy_goods_is_pointed_out(tmp_path):
    (tmp_path / "data.csv").write_text("key,value\nSIGMAVE,0.5\n", encoding="utf-8")
    lines = []
    standard(SAM.write(tmp_path / "sam.csv"), parameters=tmp_path / "data.csv", report=lines.append)
    assert any("SIGMAVE can have no effect" in line for line in lines)


def test_emissions_by_user_are_added_up_as_the_accounts_were(read):
    text = ",a1,hhd1,Total\nc2,10,5,15\nold-c2,1,,1\nc6,0,0,0\nTotal,11,5,16\n"
    inputs = read(read_emissions, text)
    assert (inputs["CO2A"].values[1, 0], inputs["CO2H"].values[1, 0]) == (11, 5)
    assert inputs.emitted.sum() == 16 and inputs.energy_goods == ["c2", "c6"]
    assert set(inputs["SIGMAVE"].values) == {0.5}


@pytest.mark.parametrize("heading", ["Total", "CO2 (kt)"])
def test_a_column_of_totals_is_shared_as_purchases_are(read, heading):
    rows = "".join(f"c{n},{60 * (n == 2)}\n" for n in range(1, 7))
    inputs = read(read_emissions, f"Good,{heading}\n{rows}")
    bought = SAM.flows[PLACE["c2"], [PLACE[each] for each in SAM.of("activity", "household")]]
    emitted = np.append(inputs["CO2A"].values[1], inputs["CO2H"].values[1])
    assert emitted == pytest.approx(60 * bought / bought.sum())
    assert inputs.energy_goods == ["c2"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a1,a2\nc2,1,-1\nc1,1,1", "line 2, column C: emissions cannot be negative"),
        (",a1,gov\nc2,1,1\nc1,1,1", "no activity or household 'gov'"),
        (",a1,a2\nc2,1,0\ncoal,1,0", "no commodity 'coal'"),
        (",a1,a2\nc2,1,0\nc3,1,0", "a1 buys no c3"),
        ("Good,CO2\nc2,1\nc3,1", "line 3, column B: c3 has emissions"),
        ("Good,CO2\nc2,n/a\nc1,1\nc6,2", "line 2 was taken for a heading"),
        ("c2,5\nc1,1\nc6,2", "line 1 was taken for a heading"),
        ("Good,gov\nc2,1\nc1,1", "no activity or household 'gov'"),
        ("Good,User,CO2\nc2,hhd2,1\nc1,hhd1,1", "line 2, column B: hhd2 is an activity"),
        ("Good,User,CO2\nc2,hhd1,1\nc1,hhd1,1", "give each of their users a column"),
        ("Good,CO2\nc2,0\nc1,0", "no emissions above 0"),
    ],
)
def test_a_slip_among_the_emissions_is_named(read, text, message):
    with pytest.raises(BadInput, match=message):
        read(read_emissions, text)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({("c3", "hhd1"): 1, ("c3", "dstk"): -1}, "c3: bought at home"),
        ({("stax", "c5"): -500}, "c5: its subsidies exceed"),
        ({("vattax", "a1"): -500}, "a1: has a tax on value added"),
        ({("flnd", "a1"): 0, ("flnd", "a2"): 0}, "flnd: no activity employs it"),
        ({(f"hhd{n}", "flnd"): 0 for n in (1, 2, 3)}, "flnd: pays no household"),
        ({(f"c{n}", "hhd3"): 0 for n in range(1, 7)}, "hhd3: consumes nothing"),
    ],
)
def test_a_sam_that_the_model_cannot_reproduce_is_refused_by_name(cells, message):
    flows = SAM.flows.copy()
    for (row, column), flow in cells.items():
        flows[PLACE[row], PLACE[column]] = flow
    with pytest.raises(BadInput, match=message):
        refuse_obstacles(economy_of(InventedSam(SAM.kinds, flows)))


def test_taxes_of_one_kind_are_added_up_and_a_missing_one_is_empty():
    economy = economy_of(InventedSam(SAM.kinds | {"mtax": "tax_sales"}, SAM.flows))
    (sales,), (tariff,) = economy.of("tax_sales"), economy.of("tax_import")
    both = SAM.flows[[PLACE["stax"], PLACE["mtax"]], PLACE["c1"]].sum()
    assert economy.block([sales, tariff], ["c1"]).ravel().tolist() == [both, 0]
    assert "stax and mtax are the same kind of tax" in economy.remarks[0]
