"""Models as Excel Solver saves them."""

import pysolver
from tests.support.books import MemoryHost, snapshot

CODES = {"<=": 1, "=": 2, ">=": 3, "int": 4, "bin": 5, "dif": 6}


def stored(variables, *constraints, sheet="S", **settings):
    """The hidden names. An address that starts with $ gets the sheet."""

    def place(text):
        return f"{sheet}!{text}" if text.startswith("$") else text

    names = {"adj": ",".join(map(place, variables.split(","))), "num": len(constraints), "neg": 2}
    for number, (left, relation, right) in enumerate(constraints, 1):
        names |= {f"lhs{number}": left, f"rel{number}": CODES[relation], f"rhs{number}": right}
    names |= settings
    return {f"{sheet}!solver_{k}": place(str(v)) for k, v in names.items() if v is not None}


def solve(cells, names, **options):
    return pysolver.solve(MemoryHost(snapshot({"S": cells}, names)), **options)


def column(letter, items):
    return {f"{letter}{row}": item for row, item in enumerate(items, 1) if item is not None}


def posed(aim, objective, start, *rules, cells=(), **settings):
    """Cells and names. The variables are A1 down, and the objective is Z1.

    A rule is such as "A1+A2 <= 4", or "$A$1:$A$2 int". A left side with a $ is taken as it is.
    """
    sheet, constraints = column("A", start) | {"Z1": f"={objective}"} | dict(cells), []
    for row, rule in enumerate(rules, 1):
        left, relation, *right = rule.split()
        if not left.startswith("$"):
            sheet[f"Y{row}"], left = f"={left}", f"$Y${row}"
        constraints.append((left, relation, right[0] if right else '"integer"'))
    settings = {"opt": "$Z$1", "typ": {"max": 1, "min": 2}[aim]} | settings
    return sheet, stored(f"$A$1:$A${len(start)}", *constraints, **settings)


def optimum(*problem, **settings):
    solution = solve(*posed(*problem, **settings))
    assert solution.converged, solution.message
    return solution


def point(solution):
    return list(solution.values.values())
