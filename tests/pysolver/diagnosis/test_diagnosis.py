import pytest

import pysolver
from pysolver import BadInput, Stop
from pysolver.formats.opening import open_host
from tests.support.books import MemoryHost, snapshot
from tests.support.systems import CGEMINI, checked, solved

# Two goods from labour and capital. The solution has w = r = pa = pb, a = 100 and b = 100.
ECONOMY = {
    "profit_a": "=pa-w^0.25*r^0.75",
    "profit_b": "=pb-w^0.75*r^0.25",
    "market_a": "=a-0.5*(100*w+100*r)/pa",
    "market_b": "=b-0.5*(100*w+100*r)/pb",
    "market_capital": "=100-(0.75*pa*a+0.25*pb*b)/r",
    "market_labour": "=100-(0.25*pa*a+0.75*pb*b)/w",
}
SOLUTION = {"pa": 1, "pb": 1, "w": 1, "r": 1, "a": 100, "b": 100}
AWAY = {"pa": 1.4, "pb": 0.7, "w": 2, "r": 0.9, "a": 60, "b": 170}
IN_VALUES = ECONOMY | {
    "market_a": "=pa*a-50*(w+r)",
    "market_b": "=pb*b-50*(w+r)",
    "market_capital": "=100*r-0.75*pa*a-0.25*pb*b",
    "market_labour": "=100*w-0.25*pa*a-0.75*pb*b",
}


def both_verbs(*system):
    """What solve says of a system that it refuses, and what check finds."""
    solution, report = solved(*system), checked(*system)
    assert not solution.converged
    assert not report.holds
    assert solution.message.endswith("\n".join(report.findings))
    assert len(solution.message) < 900
    return solution


@pytest.mark.parametrize("equations", [ECONOMY, IN_VALUES])
@pytest.mark.parametrize("start", [SOLUTION, AWAY])
def test_both_classic_mistakes_together(start, equations):
    solution = both_verbs(start, equations)
    assert solution.stop is Stop.SINGULAR
    prices = "pa (Model!B1), pb (Model!B2), w (Model!B3) and r (Model!B4)"
    assert f"no numeraire: {prices} can be multiplied" in solution.message
    assert "The equation market_labour (Model!B12) follows from" in solution.message
    assert "Walras' law" in solution.message


def test_a_market_left_out_but_no_numeraire_is_too_few_equations():
    with pytest.raises(BadInput, match=r"(?s)6 unknowns but only 5 equations.*no numeraire"):
        checked(AWAY, dict(list(ECONOMY.items())[:-1]))


@pytest.mark.parametrize("equations", [ECONOMY, IN_VALUES])
@pytest.mark.parametrize("start", [SOLUTION, AWAY])
def test_with_a_numeraire_the_spare_market_gets_a_note(start, equations):
    equations = equations | {"numeraire": "=w-1"}
    solution, report = solved(start, equations), checked(start, equations)
    assert solution.values == pytest.approx(SOLUTION)
    (note,) = solution.notes
    assert "market_labour (Model!B12)" in note
    assert "Walras' law" in note
    assert (report.notes, report.findings) == ([note], [])


def test_a_leak_of_income_makes_the_spare_market_fail():
    leaky = ECONOMY | {"market_a": "=a-0.4*(100*w+100*r)/pa", "numeraire": "=w-1"}
    solution = both_verbs(SOLUTION, leaky)
    assert solution.stop is Stop.INCONSISTENT
    assert "With the others solved, market_labour (Model!B12) is off by" in solution.message
    assert "Walras" in solution.message


def test_contradicting_equations_are_named_and_the_others_are_not():
    solution = both_verbs({"x": 0, "y": 0}, ["=y-5", "=x-1", "=x-3"])
    assert "eq_3 (Model!B5) is off by -2. It conflicts with eq_2 (Model!B4)." in solution.message


def test_structure_names_the_undetermined_unknowns_and_the_competing_equations():
    message = both_verbs(dict.fromkeys("wxyz", 1), ["=w-2", "=x-1", "=x*x-4", "=y+z-w"]).message
    assert "Undetermined: z (Model!B4) and y (Model!B3)" in message
    assert "eq_3 (Model!B7) and eq_2 (Model!B6) compete for only 1 unknown: x (Model!B2)" in message
    assert "w (" not in message


def test_an_unknown_that_no_equation_reads():
    with pytest.raises(BadInput, match=r"No equation depends on y \(Model!B2\)"):
        solved({"x": 1, "y": 1}, ["=x-1"])


def test_unknowns_that_are_read_only_through_one_cell():
    message = both_verbs({"x": 1, "y": 1}, ["=s-3", "=s*s-4"], {"s": "=x+y"}).message
    assert "compete for one intermediate result" in message
    assert "These 2 unknowns have only 1 equation between them" in message


def test_a_sum_of_two_equations_among_many_is_not_walras_law():
    unknowns = dict.fromkeys("abcdefg", 1)
    equations = ["=a*b-2", "=b*c-3", "=a*b+b*c-5", *(f"={name}-2" for name in "defg")]
    message = both_verbs(unknowns, equations).message
    assert "follows from" in message
    assert "Walras" not in message


def test_prices_in_millions_still_lack_a_numeraire():
    start = AWAY | {name: 1e6 * AWAY[name] for name in ("pa", "pb", "w", "r")}
    assert "no numeraire" in solved(start, ECONOMY).message


def test_two_numeraires_are_named():
    message = both_verbs(AWAY, ECONOMY | {"wage": "=w-1", "price": "=pa-2"}).message
    assert "wage (Model!B13) and price (Model!B14) conflict" in message


@pytest.mark.parametrize("constant", [6, 7])
def test_numerically_repeated_equations_are_not_blamed_on_economics(constant):
    equations = ["=x+y-3", f"=2*x+2*y-{constant}", "=z*z-4"]
    message = both_verbs(dict.fromkeys("xyz", 1), equations).message
    assert "x (Model!B1) and y (Model!B2) can move together" in message
    assert "eq_2 (Model!B5) repeats eq_1 (Model!B4)." in message
    assert not any(word in message for word in ("Walras", "numeraire", "z ("))


def test_separate_faults_are_told_apart():
    equations = ["=a+b-3", "=2*a+2*b-6", "=c*d-2", "=3*c*d-6"]
    message = both_verbs(dict.fromkeys("abcd", 1), equations).message
    assert "eq_2 (Model!B6) repeats eq_1 (Model!B5)." in message
    assert "eq_4 (Model!B8) repeats eq_3 (Model!B7)." in message


@pytest.mark.parametrize("verb", [pysolver.solve, pysolver.check])
@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"C1": "=C2/0", "C2": "=C1*A1"}, "circular reference through S!C1, S!C2 gives an error"),
        ({"C1": "=C2*2", "C2": "=1/C3", "C3": 0}, "#DIV/0! starts in S!C2"),
        ({"C1": "=C2*2", "C2": "n/a"}, 'S!C2 holds the text "n/a"'),
        ({"C1": "=BESSELK(A1,1)"}, "S!C1 uses the function BESSELK.*depends on an unknown, S!A1"),
        ({"C1": "=NOSUCH(2)"}, "NOSUCH, which cgesheet cannot compute here, and S!B1 needs it"),
    ],
)
def test_a_cell_without_a_number_is_traced_to_its_source(verb, inputs, words):
    cells = {"A1": 1, "B1": "=A1-C1"} | inputs
    book = snapshot({"S": cells}, {"Variables": "S!$A$1", "Residuals": "S!$B$1"})
    with pytest.raises(BadInput, match=words):
        verb(MemoryHost(book))


def test_a_swap_with_an_input_that_cannot_move_the_variable():
    solution = solved({"x": 1, "y": 2}, ["=x-a", "=y-b"], {"a": 1, "b": 2}, swaps="x=b")
    assert solution.stop is Stop.SINGULAR
    assert "swap that holds x (Model!B1) and solves for b (Model!B4)" in solution.message
    assert "eq_1 (Model!B5) has no unknown left" in solution.message
    assert "numeraire" not in solution.message


def large_economy(size, numeraire):
    """Exchange, with all goods tied by one income. The last row may fix the first price."""
    cells = {"D1": f"=SUMPRODUCT(A1:A{size},C1:C{size})/{size}", f"B{size + 1}": "=A1-1"}
    for row in range(1, size + 1):
        cells |= {f"A{row}": 1, f"B{row}": f"=C{row}-$D$1/A{row}", f"C{row}": 1 + row % 7 / 7}
    names = {"Variables": f"S!$A$1:$A${size}", "Residuals": f"S!$B$1:$B${size + numeraire}"}
    return MemoryHost(snapshot({"S": cells}, names))


def test_a_large_sparse_economy_is_diagnosed_alike():
    assert "no numeraire" in pysolver.solve(large_economy(7000, False)).message
    assert "Walras" in pysolver.solve(large_economy(7000, True)).notes[0]


def chain(size, changes, spare=0):
    """Each unknown leans on the one before, and all are 1 at the solution."""
    cells = {f"A{row}": 3 for row in range(1, size + 1)} | {"B1": "=A1-1"}
    cells |= {f"B{row}": f"=A{row}^3-0.5*A{row - 1}-0.5" for row in range(2, size + 1)}
    names = {"Variables": f"S!$A$1:$A${size}", "Residuals": f"S!$B$1:$B${size + spare}"}
    return MemoryHost(snapshot({"S": cells | changes}, names))


@pytest.mark.parametrize("size", [450, 2500])
@pytest.mark.parametrize(
    ("formula", "spare", "words"),
    [("=A1*A1-4", 0, "compete for only 1 unknown: S!A1"), ("=A1-2", 1, "conflicts with S!B1")],
)
def test_a_fault_of_a_large_model_is_told_without_a_search(size, formula, spare, words):
    steps = []
    book = chain(size, {f"B{size + spare}": formula}, spare)
    assert words in pysolver.solve(book, progress=steps.append).message
    assert not any("least squares" in step for step in steps)


def test_a_large_model_is_solved_past_the_first_round_of_newtons_method():
    far = {f"A{row}": 1e6 for row in range(1, 2501)}
    assert list(pysolver.solve(chain(2500, far)).values.values()) == pytest.approx([1] * 2500)


def test_a_large_model_with_no_root_names_the_equation_at_fault():
    assert "worst equation is S!B60," in pysolver.solve(chain(120, {"B60": "=A60^2+1"})).message


@pytest.fixture(scope="module")
def cgemini():
    return open_host(CGEMINI).snapshot()


@pytest.mark.parametrize(
    ("switch", "words"),
    [
        ("OPTR=2012", "compete for only 1 unknown: CPI"),
        ("OPTT=2012", "compete for only 1 unknown: CPI"),
        ("OPTWG=1022", "compete for only 1 unknown: CGOV"),
        ("OPTR=1011", "repeats EW"),
        ("OPTCR=1032", "no numeraire"),
        ("OPTCR=3331", "no numeraire"),
        ("OPTCR=2241", "no numeraire"),
        ("OPTA=2", "compete for only 1 unknown: ALFAPI"),
        ("OPTIN=3", "No equation depends on CRESC"),
    ],
)
def test_cgeminis_bad_closures_say_why(cgemini, switch, words):
    solution = pysolver.solve(MemoryHost(cgemini), changes=["OPTV=2232", switch, "PWM*=1.02"])
    assert solution.stop is Stop.SINGULAR
    assert f"not admissible with {switch.partition('=')[0]} (ParSimu!" in solution.message
    assert words in solution.message
    assert len(solution.message) < 900
