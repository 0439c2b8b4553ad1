"""Statements mean what an economist takes them to mean. The answers are worked out by hand."""

import pytest

import pysolver
from tests.support.algebra import algebra_book, editing
from workbook import NotationError, rebuild_book

COMMON = (
    ("set", "I J", "a, b, c"),
    ("set", "EN", "/ c, a /"),
    ("set", "T", "t1*t12"),
    ("set", "R[I,J]", "(a, b), (b, c)"),
    ("data", "V[I]", "1, 2, 4"),
    ("data", "Z[I]", "0, 3, 0"),
    ("data", "N[I]", 5, None, "Z[I] > 0"),
    ("data", "FUEL[I]", '"coal", "gas", "Coal"'),
    ("parameter", "a", 10),
    ("parameter", "M[I,J]", "ORD(J)"),
    ("parameter", "BIG[I]", "V[I] > 1"),
    ("parameter", "STEP[T]", "ORD(T)"),
    ("derived", "LATE[T]", "ORD(T) > 10"),
    ("define", "SAME[I]", "IF(a > 0, BIG[I], 0)"),
    ("define", "COAL[I]", "V[I]", None, 'FUEL[I] = "coal"'),
    ("define", "REST[I]", "V[I]", None, '"coal" <> FUEL[I]'),
    ("define", "SMALL[I]", "V[I]", None, "V[I] < SMIN(J, N[J]/2)"),
    ("function", "TOTAL(V)", "SUM(I, V[I])"),
    ("function", "SCALED(y)", "a*y"),
    ("function", "OUTER(a)", "SCALED(a)"),
    ("variable", "X", 1),
    ("equation", "E", "X = 1"),
)
ANSWERS = {
    "SUM(I, BIG[I])": 2,
    "SUM(I, SAME[I])": 2,
    "PROD(I, BIG[I])": 0,
    "SMAX(I, BIG[I])": 1,
    "SUM(I | BIG[I] = 1, V[I])": 6,
    "SUM(I | BIG[I] > 0, V[I])": 6,
    "SUM(T, LATE[T]*STEP[T])": 23,
    'SUM(I, BIG[I]*M[I,"b"])': 4,
    "SUM(I, SUM(J | R[I,J] > 0, 1))": 2,
    "SUM(I, SUM(J | R[I,J] = 1, 1))": 2,
    "SUM(I, AND(I in EN, V[I]))": 2,
    "PROD(I, N[I]^(Z[I]/3))": 5,
    "PROD(I, N[I]^2)": 25,
    'MAX(BIG["c"], 0)': 1,
    'SUM(J, 1 + N["a"]*V[J])': 3,
    "SUM(I, SUM(J, V[I] + M[J,I-1]))": 30,
    "SUM(I, PROD(J, 2 + M[J,I-1]))": 99,
    'SUM(J, V[J]^N["a"])': 3,
    'SUM(I, SUM(J, V[J] + N["a"]*M[I,J]))': 21,
    'SUM(T, STEP[T]*(1 + N["a"]*STEP[T]))': 78,
    "SUM(I, COAL[I])": 5,
    "SUM(I, REST[I])": 2,
    "SUM(I, SMALL[I])": 3,
    "TOTAL(Z)": 3,
    "OUTER(2)": 20,
    "CARD(T)": 12,
}


def test_tests_count_as_numbers_and_functions_keep_their_arguments_apart(tmp_path):
    keys = {f"Q_{number}": text for number, text in enumerate(ANSWERS)}
    rows = [*COMMON, *(("define", key, text) for key, text in keys.items())]
    path = algebra_book(tmp_path / "b.xlsx", rows)
    assert rebuild_book(path).warnings == []
    values = pysolver.solve(path, show=list(keys), dry_run=True).values
    assert {text: values[key] for key, text in keys.items()} == pytest.approx(ANSWERS)


GROWTH = (
    ("set", "T", "2020..2022"),
    ("set", "FIRST", "2020"),
    ("set", "LATER", "EXCEPT(T, FIRST)"),
    ("variable", "K[T]", 1),
)


@pytest.mark.parametrize(
    "start",
    [
        ('ACC["2020"]', 'K["2020"] = 3'),
        ("ACC[FIRST]", "K[FIRST] = 3"),
        ("ACC[T]", "K[T] = 3", None, "ORD(T) = 1"),
    ],
)
def test_a_narrower_equation_takes_the_place_of_a_wider_one(tmp_path, start):
    rows = [*GROWTH, ("equation", *start), ("equation", "ACC[T]", "K[T] = 2*K[T-1] + 1")]
    report = rebuild_book(path := algebra_book(tmp_path / "b.xlsx", rows))
    assert (report.equations, report.warnings) == (3, [])
    assert list(pysolver.solve(path, dry_run=True).values.values()) == pytest.approx([3, 7, 15])


def test_a_lag_that_stops_at_the_end_of_a_subset_is_noted_once(tmp_path):
    rows = [*GROWTH, ("equation", "START", 'K["2020"] = 3')]
    rows += [("equation", "ACC[LATER]", "K[LATER] = 2*K[LATER-1] + K[LATER+1]")]
    (note,) = rebuild_book(path := algebra_book(tmp_path / "b.xlsx", rows)).notes
    assert "for 2021 it reads 0, and not K[2020]" in note
    assert rebuild_book(path).notes == []


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        ("I", "write UNION(I)"),
        ("I + EN", "write UNION(I, EN)"),
        ("a b", "the single label 'a b'"),
        ("2020-2030", "write a run as 2020..2030"),
        ("{a, bb}", "bb is in K, but not in I."),
    ],
)
def test_a_set_that_may_be_misread_is_noted_once(tmp_path, statement, expected):
    rows = [*COMMON, ("set", "K", statement), ("define", "Y", "SUM(I | I in K, V[I])")]
    assert expected in rebuild_book(path := algebra_book(tmp_path / "b.xlsx", rows)).notes[0]
    assert rebuild_book(path).notes == []


def test_a_cet_with_a_negative_elasticity_on_data_gives_a_warning(tmp_path):
    rows = [*COMMON, ("nest", "P[I]", "CET(Z[I]) of X: D[I] at 1 worth 1, EX[I] at a worth 2")]
    path = algebra_book(tmp_path / "b.xlsx", rows)
    assert rebuild_book(path).warnings == []
    with editing(path) as edit:
        edit.cell("Data", "Z", "c").value = -2
    (warning,) = rebuild_book(path).warnings
    assert "Give a CET a positive one" in warning


def test_a_condition_that_no_rebuild_would_settle_is_named(tmp_path):
    rebuild_book(path := algebra_book(tmp_path / "b.xlsx", COMMON))
    with editing(path) as edit:
        edit.cell("Data", "Z", "a").value = "-"
    assert "A Condition cannot be settled" in " ".join(rebuild_book(path).warnings)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([("variable", "Y[R]", 1)], "Use I,J, with R[I,J] as the Condition"),
        ([("define", "Y", "SUM(R, 1)")], "or after | in a sum"),
        ([("define", "Y", "TOTAL(2)")], "The argument V takes indices"),
        ([("parameter", "Y[I]", "1, 2, 3")], "A list of figures needs the kind data"),
        ([("set", "K", "1, 2, ..., 10")], "its first and last label alone"),
        ([("check", "Positive", "V[I] > 0")], "write ALL(I, ...)"),
        ([("set", "U", 'UNION(I, "z")'), ("define", "Y", "SUM(U, V[U])")], "no element 'z'"),
    ],
)
def test_a_habit_from_another_language_is_one_mistake_with_its_remedy(tmp_path, rows, expected):
    with pytest.raises(NotationError, match="has 1 mistake") as caught:
        rebuild_book(algebra_book(tmp_path / "b.xlsx", [*COMMON, *rows]))
    assert expected in str(caught.value)
