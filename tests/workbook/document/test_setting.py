import re

import pytest

from pysolver.api.explain import inspected
from pysolver.explaining.describe import describe
from tests.support.books import MemoryHost, rows, snapshot
from workbook.document.boxes import fitted, width
from workbook.document.setting import Setter
from workbook.document.symbols import Look, looks
from workbook.document.tex import declarations, escaped, maths

CELLS = rows(["a", 1], ["b", 2], ["sigma", 3], ["X0", 4])


def box_of(formula):
    book = inspected(MemoryHost(snapshot({"S": CELLS | {"A6": "y", "B6": f"={formula}"}})))
    right_side = describe(book, "y", all_terms=True).trees[1].args[1]
    return Setter([right_side]).set(right_side)


@pytest.mark.parametrize(
    ("formula", "tex"),
    [
        ("(B1+B2)/B3", r"\frac{a + b}{\sigma}"),
        ("(B1/B2)^(1/B3)", r"\left( \frac{a}{b} \right)^{1 / \sigma}"),
        ("B1-(B2-B3)", r"a - \left( b - \sigma \right)"),
        ("B1*-B2", r"a \cdot \left( - b \right)"),
        ("-B1^2", r"\left( - a \right)^{2}"),
        ("B4^2", r"\left( X^{\mathrm{0}} \right)^{2}"),
        ("1/(B1/(B2*B3))", r"\frac{1}{a / \left( b \cdot \sigma \right)}"),
        ("B1/B2*B3/B1", r"\frac{a \cdot \sigma}{b \cdot a}"),
        ("B1^(B1/B2*B3)", r"a^{\left( a / b \right) \cdot \sigma}"),
        ("SQRT(ABS(B1))*2.5E-7", r"\sqrt{\left| a \right|} \cdot 2.5 \times {10}^{-7}"),
        ("MIN(B1,B2)=0", r"0 \leq a \perp b \geq 0"),
        ("OR(B1=1,B1=2)", r"a \in \left\{ 1 , 2 \right\}"),
        ("AND(0<B1,B1<=1)", r"0 < a \leq 1"),
    ],
)
def test_a_formula_is_set_with_the_brackets_that_it_needs(formula, tex):
    assert maths(box_of(formula)) == tex


def test_nested_choices_are_one_list_of_cases_with_the_taken_one_marked():
    cases = box_of("IF(B1>5,B1,IF(B2>1,B2,IF(B3>1,B3,0)))").parts
    assert [case.text for case in cases] == ["", "taken", "", ""]
    assert maths(cases[-1]) == r"0 && \text{ otherwise }"


@pytest.mark.parametrize("frame", ["{}", "({})^2/B1", "IF(B1>0,LN({}),0)", "B1/SQRT({})"])
def test_a_long_formula_is_broken_to_fit_and_loses_nothing(frame):
    box = box_of(frame.format("+".join(f"{n}*B1*B2^B3" for n in range(100, 140))))
    broken = fitted(box, 30)
    assert width(broken) <= 30 < width(box)
    layout = r"\\(begin|end)\{aligned\}|\\qquad \{\}|\\\\|[&\s]"
    assert re.sub(layout, "", maths(broken)) == re.sub(layout, "", maths(box))


def test_names_become_greek_letters_and_scripts_unless_two_would_look_alike():
    found = looks(["sigmaF", "t_h", "X0", "RHO", "PI", "beta", "BETA", "Delta", "etam", "SIGMAQ"])
    assert list(found.values()) == [
        Look("σ", ("F",)), Look("t", ("h",)), Look("X", (), "0"), Look("ρ"), Look("PI"),
        Look("beta"), Look("BETA"), Look("Δ"), Look("etam"), Look("σ", ("Q",)),
    ]  # fmt: skip


def test_text_never_becomes_a_command():
    assert escaped("R&D 5% \\input{x} $_#~^^41\n\nő") == (
        r"R\&D 5\% \textbackslash{}input\{x\} \$\_\#\textasciitilde{}"
        r"\textasciicircum{}\textasciicircum{}41 ő"
    )


def test_only_what_the_fonts_lack_is_declared():
    sigma, other = declarations("őřñ€σ中")
    assert sigma == r"\DeclareUnicodeCharacter{03C3}{\ensuremath{\sigma}}"
    assert "[U+4E2D]" in other
