"""A file keeps the user's work when its sheets are laid out anew."""

import re

import openpyxl
import pytest

from harness.libreoffice import recalculate
from pysolver.book.edits import Edits
from pysolver.book.moves import Moves
from pysolver.book.snapshot import DefinedName
from pysolver.errors import BadInput
from pysolver.formats.xlsx.host import FileHost
from pysolver.formats.xlsx.reader import read_snapshot
from tests.pysolver.formats.xlsx.handmade import (
    LINKS,
    MAIN,
    TYPE,
    as_strict,
    parts_of,
    relationships,
    save,
)
from tests.support.moved import new_layout, sheet_of, write_users_book
from tests.support.ooxml import findings

THREADS = "http://schemas.microsoft.com/office/spreadsheetml/2018/threadedcomments"


def texts_of(path):
    return {name: text.decode("latin-1") for name, text in parts_of(path).items()}


def saved(folder, parts):
    return save(folder, {name: text.encode("latin-1") for name, text in parts.items()})


def notes_of(book):
    cells = (cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.comment)
    return {f"{cell.parent.title}!{cell.coordinate}": cell.comment.text for cell in cells}


def assert_followed(path):
    book = openpyxl.load_workbook(path)
    data, mine = book["Data"], book["Mine"]
    assert book.sheetnames == ["Data", "Mine", "Big"] and book.active is mine
    assert notes_of(book) == {"Data!D3": "About cloth", "Data!H9": "Aside", "Big!A5": "Far away"}
    assert sorted(chart.tagname for chart in data._charts) == ["barChart", "lineChart"]
    for chart in (*mine._charts, *(each for each in data._charts if each.tagname == "barChart")):
        (series,) = chart.series
        assert series.val.numRef.f == "Data!$B$3:$D$3"
        assert series.tx.strRef.f == "Data!$D$2"
        cache = series.val.numRef.numCache
        assert cache is None or [float(point.v) for point in cache.pt] == [60, 5, 40]
    assert not data.data_validations.dataValidation
    assert data["D2"].hyperlink.target == "https://example.org/cloth"
    assert mine["A2"].value.text == "=SUM(Data!B3:D3*2)"
    assert mine["B3"].hyperlink.location == "Data!D3"
    snapshot = read_snapshot(path)
    assert snapshot.names == [DefinedName("Local", "Data!$D$3", "Mine")]
    assert [snapshot.sheets["Mine"].values[row, 1] for row in (1, 2, 3)] == [40, 210, 40]
    assert [source for _, source in snapshot.sheets["Mine"].choices] == ["Data!$B$2:$D$2"]
    (sheet,) = (text for text in texts_of(path).values() if "A1&gt;" in text)
    assert "A1&gt;Data!$D$3<" in sheet and ">Data!$D$3<" in sheet


@pytest.mark.parametrize("writer", ["XlsxWriter", "openpyxl", "LibreOffice"])
def test_all_that_the_user_made_stays_and_follows(tmp_path, writer):
    path = write_users_book(tmp_path / "book.xlsx")
    if writer == "openpyxl":
        openpyxl.load_workbook(path).save(path)
    elif writer == "LibreOffice":
        (path,) = recalculate([path], tmp_path / "calc")
    before, losses = texts_of(path), []
    old_findings = len(findings(path))
    FileHost(path).apply(new_layout(on_loss=losses.extend))
    assert_followed(path)
    assert not losses
    assert len(findings(path)) <= old_findings, findings(path)
    after = texts_of(path)
    for mark in ("A shape", "PNG"):
        assert any(mark in t for t in after.values()) == any(mark in t for t in before.values())
    if writer == "LibreOffice":
        (again,) = recalculate([path], tmp_path / "again")
        assert_followed(again)
        FileHost(again).apply(Edits(sheets=[sheet_of("Data", {})], moves=Moves()))
        assert [c.tagname for c in openpyxl.load_workbook(again)["Data"]._charts] == ["barChart"]


def test_a_strict_file_stays_strict(tmp_path):
    parts = as_strict(texts_of(write_users_book(tmp_path / "loose.xlsx")))
    old, new = (
        "http://schemas.openxmlformats.org/drawingml/2006",
        "http://purl.oclc.org/ooxml/drawingml",
    )
    path = saved(tmp_path, {name: text.replace(old, new) for name, text in parts.items()})
    FileHost(path).apply(new_layout())
    written = "".join(texts_of(path).values())
    assert not any(space in written for space in (MAIN, LINKS, old))
    assert written.count("Data!$B$3:$D$3") == 3 and '<comment ref="A5"' in written


def test_sparklines_controls_chart_sheets_and_links_of_shapes_follow(tmp_path):
    def more(book, data, mine):
        data.add_sparkline("C2", {"range": "Data!B2:C2"})
        mine.add_sparkline("C1", {"range": "Data!B2:C2"})
        mine.insert_textbox("H1", "", {"textlink": "=Data!$C$2", "url": "internal:Data!C1"})
        bar = {"type": "data_bar", "max_type": "formula", "max_value": "=Data!$C$2"}
        mine.conditional_format("D1:D3", {**bar, "data_bar_2010": True})
        data.insert_button("M1", {"macro": "Go", "caption": "Press"})
        data.set_header("&LMy header")
        chart = book.add_chart({"type": "pie"})
        chart.add_series({"values": "=(Data!$B$2,Data!$C$2)", "values_data": [60, 40]})
        book.add_chartsheet("Pie").set_chart(chart)

    path = write_users_book(tmp_path / "book.xlsx", more)
    old_findings = len(findings(path))
    FileHost(path).apply(new_layout())
    assert len(findings(path)) <= old_findings, findings(path)
    parts = texts_of(path)
    data, mine = parts["xl/worksheets/sheet1.xml"], parts["xl/worksheets/sheet3.xml"]
    assert "<xm:f>Data!B3:D3</xm:f><xm:sqref>D3</xm:sqref>" in data and "My header" in data
    assert "<xm:f>Data!B3:D3</xm:f><xm:sqref>C1</xm:sqref>" in mine
    assert 'val="Data!$D$3"' in mine and "<xm:f>Data!$D$3</xm:f>" in mine
    written = "".join(parts.values())
    for expected in ('textlink="Data!$D$3"', '"#Data!D2"', "(Data!$B$3,Data!$D$3)</f></numRef>"):
        assert expected in written
    boxes = parts["xl/drawings/vmlDrawing1.vml"]
    assert "Press" in boxes
    assert re.findall(r"Row>(\d+)</x:Row><x:Column>(\d+)", boxes) == [("2", "3"), ("8", "7")]


def with_part(parts, owner, kind, name, content_type, text):
    """As Excel stores what XlsxWriter cannot write."""
    folder, _, file = owner.rpartition("/")
    links = f"{folder}/_rels/{file}.rels"
    link = f'<Relationship Id="{name[-8:-4]}" Type="{kind}" Target="/{name}"/>'
    parts[links] = parts.get(links, relationships()).replace("</Rel", f"{link}</Rel")
    override = f'<Override PartName="/{name}" ContentType="{content_type}"/>'
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace("</T", f"{override}</T")
    parts[name] = text


def with_pivot_source(tmp_path, ref):
    parts = texts_of(write_users_book(tmp_path / "plain.xlsx"))
    source = (
        f'<cacheSource type="worksheet"><worksheetSource ref="{ref}" sheet="Data"/></cacheSource>'
    )
    cache = f'<pivotCacheDefinition xmlns="{MAIN}">{source}<cacheFields/></pivotCacheDefinition>'
    kind = "pivotCacheDefinition"
    with_part(
        parts, "xl/workbook.xml", f"{LINKS}/{kind}", "xl/pivot.xml", f"{TYPE}.{kind}+xml", cache
    )
    return parts


def test_threads_and_pivot_sources_follow(tmp_path):
    parts = with_pivot_source(tmp_path, "B1:C2")
    threads = "".join(
        f'<threadedComment ref="{ref}" id="{text}"><text>{text}</text></threadedComment>'
        for ref, text in (("C2", "near"), ("D2", "question"), ("D2", "answer"))
    )
    with_part(
        parts,
        "xl/worksheets/sheet1.xml",
        "http://schemas.microsoft.com/office/2017/10/relationships/threadedComment",
        "xl/threads.xml",
        "application/vnd.ms-excel.threadedcomments+xml",
        f'<ThreadedComments xmlns="{THREADS}">{threads}</ThreadedComments>',
    )
    path = saved(tmp_path, parts)
    FileHost(path).apply(new_layout())
    parts, entry = texts_of(path), r'ref="(\w+)" id="(\w+)"'
    assert re.findall(entry, parts["xl/threads.xml"]) == [("D3", "near")]
    moved = parts["xl/threadedComments/threadedComment1.xml"]
    assert re.findall(entry, moved) == [("A5", "question"), ("A5", "answer")]
    assert "threadedComment1.xml" in parts["xl/worksheets/_rels/sheet4.xml.rels"]
    assert 'ref="B2:D3"' in parts["xl/pivot.xml"] and 'refreshOnLoad="1"' in parts["xl/pivot.xml"]


def test_a_pivot_table_may_not_lose_its_source(tmp_path):
    with pytest.raises(BadInput, match="pivot table reads Data!D3"):
        FileHost(saved(tmp_path, with_pivot_source(tmp_path, "D3"))).apply(new_layout())


def terms(book):
    return book.get_worksheet_by_name("Terms")


@pytest.mark.parametrize(
    "more, words",
    [
        (lambda book, data, _: data.add_table("M1:N3", {"name": "Sales"}), "the table Sales"),
        (lambda book, data, _: data.protect(), "Data is protected"),
        (lambda book, *_: terms(book).write_comment("A1", "x"), "the note on Terms!A1"),
        (lambda book, *_: terms(book).insert_textbox("A1", "x"), 'Terms .* shape "TextBox 1"'),
    ],
)
def test_what_cannot_be_kept_is_refused_by_name(tmp_path, more, words):
    path = write_users_book(tmp_path / "book.xlsx", more)
    before = path.read_bytes()
    with pytest.raises(BadInput, match=words):
        FileHost(path).apply(new_layout())
    assert path.read_bytes() == before


def test_what_loses_its_cells_is_reported_first(tmp_path):
    def more(book, data, mine):
        data.write_comment("D3", "Orphan")
        chart = book.add_chart({"type": "pie"})
        chart.add_series({"values": "=Data!$D$3"})
        mine.insert_chart("K1", chart)

    def refuse(losses):
        raise BadInput(" ".join(losses))

    path = write_users_book(tmp_path / "book.xlsx", more)
    before = path.read_bytes()
    with pytest.raises(BadInput, match=r"note on Data!D3 .* A chart on Mine reads Data!D3"):
        FileHost(path).apply(new_layout(on_loss=refuse))
    assert path.read_bytes() == before
    FileHost(path).apply(new_layout())
    assert notes_of(openpyxl.load_workbook(path))["Data!E3"] == "Orphan"


def test_a_dropped_sheet_leaves_no_reference_or_part_behind(tmp_path):
    path = write_users_book(tmp_path / "book.xlsx")
    FileHost(path).apply(Edits(names={"Whole": "Data!$A$1"}))
    FileHost(path).apply(Edits(dropped=["Data"]))
    written = "".join(text for name, text in texts_of(path).items() if name.startswith("xl/"))
    assert "Data!" not in written and "About cloth" not in written
    assert not findings(path)
    book = read_snapshot(path)
    assert [(each.name, each.sheet) for each in book.names] == [
        ("Local", "Mine"),
        ("Own", "Terms"),
        ("Whole", None),
    ]
    FileHost(path).apply(Edits(dropped=["Mine"]))
    assert openpyxl.load_workbook(path).active.title == "Terms"
    with pytest.raises(BadInput, match="no visible sheet"):
        FileHost(path).apply(Edits(dropped=["Terms"]))
