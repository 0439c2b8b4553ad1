"""The New model button's questions about a user's own data."""

import pandas as pd
import pytest

import pysolver
from pysolver.errors import BadInput
from pysolver.tables import read_matrix
from tests.support.own_data import saved, split_by_origin, table
from xladdin.actions.modelling import new_model


class Desk:
    """Answers in turn, and keeps the workbook that it is told to open."""

    def __init__(self, folder, *answers):
        self.opened, self.answers, self.lines = folder / "opened.xlsx", list(answers), []
        self.progress = self.lines.append

    def choose(self, _question, options):
        answer = self.answers.pop(0)
        return next(i for i, option in enumerate(options) if option.startswith(answer))

    def ask(self, _question, _default=""):
        return self.answers.pop(0)

    pick_file = ask

    def open_new(self, path):
        self.opened.write_bytes(path.read_bytes())


def test_template_has_the_size_asked_for(tmp_path):
    desk = Desk(tmp_path, "cgemini:", "A template", "3", "2", " 4")
    new_model(desk)
    labels = read_matrix(desk.opened).row_labels
    assert labels[:3] == ("Energy1", "Energy2", "Sector3")
    assert sum(label.startswith("Wages") for label in labels) == 4
    with pytest.raises(BadInput, match="whole number, not 'three'"):
        new_model(Desk(tmp_path, "cgemini:", "A template", "three"))


def test_domestic_table_imports_and_mapping_with_a_question_about_the_sheet(tmp_path):
    domestic, imports = split_by_origin()
    with pd.ExcelWriter(tmp_path / "years.xlsx") as writer:
        (table() * 2).to_excel(writer, sheet_name="2010")
        domestic.to_excel(writer, sheet_name="2015")
    files = [tmp_path / "years.xlsx", saved(imports, tmp_path / "imports.csv")]
    files.append(saved("Code,Sector\nO,Public\n*,Market", tmp_path / "mapping.csv"))
    desk = Desk(tmp_path, "cgemini:", "My domestic table, its", *files, "2015")
    assert "2 sectors" in new_model(desk).message
    assert any(line.startswith("Scenario 24") for line in desk.lines)
    assert pysolver.solve(desk.opened, dry_run=True).values["X[Public]"] == pytest.approx(1190)


def test_doubtful_decimal_mark_is_asked_about(tmp_path):
    text = ";a;Households;Investment;Exports\na;1,000;5;2;2\nWages;6\nGross surplus;3"
    desk = Desk(tmp_path, "cgemini:", "My own table", saved(text, tmp_path / "t.csv"), "Comma")
    new_model(desk)
    assert pysolver.solve(desk.opened, dry_run=True).values["X[a]"] == pytest.approx(10)
