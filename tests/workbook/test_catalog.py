import subprocess
import sys

import pytest

import workbook
from pysolver.errors import BadInput
from workbook import catalog, rebuild
from xladdin.cli.main import main

SHIPPED = catalog.find("cgemini").path


def test_models_lists_each_name_with_its_description(capsys):
    assert main(["models"]) == 0
    lines = capsys.readouterr().out.splitlines()
    listed = [line.split(maxsplit=1) for line in lines]
    assert listed == [[info.name, info.description] for info in workbook.models()]
    assert {"cgemini", "hungary1994", "czech-agriculture", "gmr"} <= {name for name, _ in listed}


def test_listing_models_loads_no_heavy_library():
    code = (
        "import sys, workbook; workbook.models(); print({'numpy', 'xlsxwriter'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_new_writes_the_shipped_book(tmp_path, capsys):
    assert main(["new", "CGEMini", str(tmp_path / "my study.xlsx")]) == 0
    assert (tmp_path / "my study.xlsx").read_bytes() == SHIPPED.read_bytes()
    assert "my study.xlsx" in capsys.readouterr().out


def test_new_overwrites_only_when_asked(tmp_path, capsys):
    path = tmp_path / "mine.xlsx"
    path.write_bytes(b"my work")
    assert main(["new", "cgemini", str(path)]) == 2
    assert "--force" in capsys.readouterr().err
    assert path.read_bytes() == b"my work"
    assert main(["new", "cgemini", str(path), "--force"]) == 0
    assert path.read_bytes() == SHIPPED.read_bytes()


@pytest.mark.parametrize(
    ("model", "file", "options", "message"),
    [
        ("cgemni", "a.xlsx", {}, "Did you mean cgemini"),
        ("czech", "a.xlsx", {}, "Did you mean czech-agriculture"),
        ("zzz", "a.xlsx", {}, "Choose from cgemini"),
        ("cgemini", "a.xls", {}, r"must end in \.xlsx"),
        ("cgemini", "missing/a.xlsx", {}, "does not exist"),
        ("cgemini", "", {}, "is a folder"),
        ("hungary1994", "a.xlsx", {"data": "t.csv"}, "takes no `data`"),
        ("hungary1994", "a.xlsx", {"mapping": "t.csv"}, "takes no `mapping`"),
    ],
)
def test_bad_request_is_explained_and_writes_nothing(tmp_path, model, file, options, message):
    with pytest.raises(BadInput, match=message):
        workbook.new(model, tmp_path / file, **options)
    assert list(tmp_path.iterdir()) == []


def test_new_never_replaces_the_table_that_it_reads(tmp_path):
    table = tmp_path / "table.xlsx"
    table.write_bytes(b"my data")
    with pytest.raises(BadInput, match="table to be read"):
        workbook.new("cgemini", table, data=table, overwrite=True)
    assert table.read_bytes() == b"my data"


def test_rebuild_refuses_an_unknown_name_before_writing_any(capsys):
    assert rebuild.main(["cgemini", "gmx"]) == 2
    printed = capsys.readouterr()
    assert "Did you mean gmr" in printed.err
    assert printed.out == ""
