import pytest
import xlsxwriter


@pytest.fixture
def rich_book(tmp_path):
    """A user's book with a chart sheet, a chart, a shape, a comment, a table and local names."""
    path = tmp_path / "rich.xlsx"
    with xlsxwriter.Workbook(path) as book:
        tab = book.add_chartsheet("Picture")
        model = book.add_worksheet("Model")
        other = book.add_worksheet("Bob's & Ő")
        model.write("A1", 2, book.add_format({"bold": True, "num_format": "0.000"}))
        model.write("A2", 3)
        model.write_formula("B1", "=A1*A2", None, 6)
        model.write_formula("B2", '=IF(A1<A2,"less & <so>","more")', None, "less & <so>")
        model.write_array_formula("C1:C2", "{=A1:A2*10}", None, 20)
        model.write("C2", 30)
        model.write_rich_string("D1", "plain ", book.add_format({"italic": True}), "rich")
        model.write("D2", True)
        model.write_comment("A1", "A note")
        model.insert_textbox("F2", "A shape")
        model.data_validation("A1:A2", {"validate": "list", "source": [1, 2, 3]})
        for place in (tab.set_chart, lambda chart: model.insert_chart("F12", chart)):
            chart = book.add_chart({"type": "column"})
            chart.add_series({"values": "=Model!$A$1:$A$2"})
            place(chart)
        columns = [{"header": "Good"}, {"header": "Unit price"}]
        other.add_table(
            "A1:B3", {"name": "Sales", "columns": columns, "data": [["x", 1], ["y", 2]]}
        )
        other.write_formula("D1", "=Model!B1+Rate", None, 8)
        book.define_name("Rate", "=Model!$A$2")
        book.define_name("'Bob''s & Ő'!Rate", "=Model!$A$1")
    return path
