import pytest

from pysolver.errors import BadInput
from pysolver.tables import ReadOptions
from tests.support.own_data import TABLE, read, saved
from workbook.accounts.io_table import Log
from workbook.cgemini.own_data.book import read_table

PLAIN = """Code,Sector
CPA_A01,Food
CPA_B,Fuel
CPA_C10-12,Food
CPA_C26,Rest
CPA_D,Fuel
CPA_O,Rest
"""
LINES = [line.split(",") for line in PLAIN.splitlines()[1:]]


def written(header, pattern):
    return "\n".join([header, *(pattern.format(*line, n) for n, line in enumerate(LINES))])


FORMS = {
    "plain": PLAIN,
    "no header": PLAIN.partition("\n")[2],
    "any headings": written("Termék;Hová", "{0};{1}"),
    "sector first": written("to\tfrom", "{1}\t{0}"),
    "names beside": written("code,label,kind,sector4", "{0},Product no. {2},product,{1}"),
    "sector is the code": written("Sector,Group", "{0},{1}"),
    "no header, names beside": written("", "{0},Product no. {2},{1}"),
    "title and footnote": "My sectors\n\n" + PLAIN + "\nSource: my own\n",
    "bare codes": PLAIN.replace("CPA_", "").replace("C10-12", "c10-c12"),
    "sectors in another case": PLAIN.replace("CPA_D,Fuel", "CPA_D, FUEL "),
    "empty product and other rows": written("code,kind,group", "{0},product,{1}")
    + "\nCPA_U,product,Abroad\nD1,row,\nP7_S21,row,\n",
    "a line twice": PLAIN + "CPA_B,Fuel\n",
    "lists": 'Sector,Products\nFood,"A01, C10-12"\nFuel,B D\nRest,C26+O\n',
    "patterns": "Code,Sector\nA*,Food\nB,Fuel\nC1*,Food\nD,Fuel\nC*,Rest\n*,Rest\n",
    "matrix": ",Food,Fuel,Rest\nA01,1,0,0\nB,,1,\nC10-12,x,,\nC26,,,1\nD,,1,\nO,,,1\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_sums(tmp_path, form):
    a, _ = read(tmp_path, mapping=FORMS[form])
    assert (a.products, a.energy) == (("Food", "Fuel", "Rest"), ("Fuel",))
    assert a.output.tolist() == [794.5 + 1488.5, 108 + 668, 2100 + 1190]
    assert a.uses[0, :3].tolist() == [120 + 410.5 + 80 + 150, 5, 4 + 26]
    assert not a.use_gaps.any() and not a.cost_gaps.any()


def test_energy_column_chooses_the_energy_goods_even_without_aggregation(tmp_path):
    text = written("Code,Sector,Energy", "{0},{0},").replace("CPA_A01,\n", "CPA_A01,yes\n")
    a, log = read(tmp_path, mapping=text)
    assert (a.size, a.energy) == (6, ("CPA_A01",))
    assert not [subject for subject, _ in log.assumptions if "Energy" in subject]


def test_sectors_may_be_named_like_products(tmp_path):
    a, _ = read(tmp_path, mapping="A01,A\nB,B\nC10-12,C\nC26,C\nD,D\nO,O\n")
    assert a.products == ("A", "B", "C", "D", "O")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN.replace("CPA_B,Fuel\n", ""), "gives no sector for CPA_B"),
        (PLAIN.replace("CPA_B,Fuel", "CPA_B,"), "gives no sector for CPA_B"),
        (PLAIN.replace("C26", "C62"), r"line 5.*'CPA_C62' \(did you mean CPA_C26.*for CPA_C26"),
        (PLAIN.replace("A01", "A10"), r"line 2.*no product 'CPA_A10'"),
        (PLAIN.replace("A01", "A10") + "*,Rest", r"line 2.*no product 'CPA_A10'"),
        (PLAIN + "CPA_X,Rest\nCPA_Y,Rest\n", "no product 'CPA_X'.*nor CPA_Y"),
        (PLAIN + "CPA_B,Rest\n", "CPA_B is put in Fuel at .*line 3, and in Rest at .*line 8"),
        (PLAIN.replace("O,Rest", "O,Law, order"), "line 7 has more fields"),
        (written("Code,One,Two", "{0},{1},{1}s"), r"not clear which column.*\(One, Two\)"),
        (written("Code,Sector,Energy", "{0},{1},maybe"), "line 2, column C holds 'maybe'"),
        (written("Code,Sector,Enrgy", "{0},{1},yes"), "Did you mean Energy"),
        ("Region,Group\nPest,Centre\n", "is no mapping for this table"),
    ],
)
def test_a_faulty_mapping_is_explained(tmp_path, text, message):
    with pytest.raises(BadInput, match=message):
        read(tmp_path, mapping=text)


def test_encoding_meant_for_the_table_spares_a_utf8_mapping(tmp_path):
    mapping = saved(PLAIN.replace("Food", "Mezőgazdaság"), tmp_path / "mapping.csv")
    accounts = read_table(TABLE, mapping, None, ReadOptions(encoding="cp1250"), Log())
    assert accounts.products[0] == "Mezőgazdaság"
