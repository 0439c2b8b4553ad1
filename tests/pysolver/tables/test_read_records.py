import pytest

from pysolver.errors import BadInput
from pysolver.tables import read_records

COLUMNS = {"region": ("nuts3",), "value added": ()}


@pytest.fixture
def read(tmp_path):
    def read(text):
        path = tmp_path / "list.csv"
        path.write_text(text, encoding="utf-8")
        return read_records(path, COLUMNS, optional=["share"])

    return read


@pytest.mark.parametrize(
    "text",
    [
        "region,value added\nGyőr,1234\n1) Pest,2.5\n",
        "Regions\n\nVALUE_ADDED;NUTS3\n(mn);\n1.234;Győr\n\n2,5;1) Pest\n",
        "region,value added\nGyőr,1234\n1) Pest,2.5\nTotal,1236.5\n\nAs of\nSource: KSH,20\n",
        "region;x;value added\nGyőr;0,5;1.234\n1) Pest;1;2,50\n* rounded\n",
    ],
)
def test_a_list_as_people_save_it(read, text):
    found = [(r.text("region"), r.number("value added")) for r in read(text)]
    assert found == [("Győr", 1234), ("1) Pest", 2.5)]


def test_another_column_settles_the_decimal_mark(read):
    (record,) = read("region;share;value added\nGyőr;0,5;1.234\n")
    assert (record.number("value added"), record.optional_number("share")) == (1234, 0.5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("region,gva\nGyőr,1\n", "no column headed 'value added'; it has region, gva"),
        ("region,value added\nGyőr,1\nNew Town,\n", "line 3, column B has no number"),
        ("region,value added\nGyőr,1,5\n", "line 2 has more fields"),
        ("region,value added\nGyőr,1\nGYŐR,2\n", "stands twice: .*line 2.*line 3"),
        ("region,Region,value added\nGyőr,x,1\n", "two columns 'region'"),
        ("region;value added\n10.1;1,234\n", "could mean"),
    ],
)
def test_mistakes_are_named_by_their_line(read, text, message):
    with pytest.raises(BadInput, match=message):
        [record.number("value added") for record in read(text).keyed("region").values()]
