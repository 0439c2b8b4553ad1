"""Systems of equations written in plain names, as workbooks."""

import re
from pathlib import Path

import pysolver
import workbook
from tests.support.books import MemoryHost, snapshot

CGEMINI = Path(workbook.__file__).with_name("CGEMini.xlsx")


def system_book(unknowns, equations, inputs=None, names=None):
    """Each argument maps a label to a value or a formula; formulas use the labels as names."""
    cells, addresses, spans, row = {}, {}, {}, 1
    for title, block in (
        ("Variables", unknowns),
        ("Inputs", inputs or {}),
        ("Residuals", equations),
    ):
        spans[title] = f"Model!$B${row}:$B${row + len(block) - 1}"
        for label, content in block.items():
            addresses.setdefault(label, f"B{row}")
            cells[f"A{row}"], cells[f"B{row}"] = label, content
            row += 1
    for address, content in cells.items():
        if not isinstance(content, str):
            cells[address] = float(content)
        elif content.startswith("="):
            cells[address] = re.sub(r"[A-Za-z_]\w*", lambda m: addresses.get(m[0], m[0]), content)
    del spans["Inputs"]
    return snapshot({"Model": cells}, spans | (names or {}))


def numbered(formulas, stem="eq"):
    return {f"{stem}_{index}": formula for index, formula in enumerate(formulas, 1)}


def solved(unknowns, equations, inputs=None, **options):
    equations = equations if isinstance(equations, dict) else numbered(equations)
    return pysolver.solve(MemoryHost(system_book(unknowns, equations, inputs)), **options)


def checked(unknowns, equations, inputs=None):
    equations = equations if isinstance(equations, dict) else numbered(equations)
    return pysolver.check(MemoryHost(system_book(unknowns, equations, inputs)))


def combination(weights, names):
    """The text of a weighted sum."""
    terms = [f"{float(w):+.17g}*{name}" for w, name in zip(weights, names, strict=True) if w]
    return "(0" + "".join(terms) + ")"
