"""The syntax tree of a shape. Cell addresses and numbers are slots, filled for each cell."""

from __future__ import annotations

from dataclasses import dataclass

from pysolver.book.address import Area
from pysolver.book.snapshot import Value

ADDRESS_SLOT = "\x01"
NUMBER_SLOT = "\x02"


class Unsupported(Exception):
    """The engine cannot compile this formula. The text completes "The cell ..."."""


@dataclass(eq=False, slots=True)
class Number:
    slot: int


@dataclass(eq=False, slots=True)
class Literal:
    value: Value | None
    """None for an argument that is left out."""


@dataclass(eq=False, slots=True)
class Reference:
    sheet: str | None
    first_slot: int
    last_slot: int


@dataclass(eq=False, slots=True)
class Lines:
    """Whole columns or rows."""

    sheet: str | None
    area: Area


@dataclass(eq=False, slots=True)
class Name:
    sheet: str | None
    name: str


@dataclass(eq=False, slots=True)
class TableReference:
    table: str
    """Empty inside the table itself."""
    selector: str
    """What stands between the outer brackets."""


@dataclass(eq=False, slots=True)
class External:
    """A reference into another workbook."""

    text: str
    own: Expression | None = None
    """What it means if this workbook has a sheet called `text`."""


@dataclass(eq=False, slots=True)
class Call:
    """A function, or one of the operators `NEGATE`, `PERCENT`, `RANGE`, `UNION`, `INTERSECT`."""

    function: str
    arguments: list[Expression]


@dataclass(eq=False, slots=True)
class Chain:
    """Operators of one precedence, applied left to right. Flat, so that length costs no stack."""

    operands: list[Expression]
    operators: list[str]
    is_bracketed: bool = False


@dataclass(eq=False, slots=True)
class ArrayLiteral:
    rows: list[list[Expression]]


Expression = (
    Number
    | Literal
    | Reference
    | Lines
    | Name
    | TableReference
    | External
    | Call
    | Chain
    | ArrayLiteral
)


def is_omitted(expression: Expression) -> bool:
    return isinstance(expression, Literal) and expression.value is None


def children(expression: Expression) -> list[Expression]:
    if isinstance(expression, Call):
        return expression.arguments
    if isinstance(expression, Chain):
        return expression.operands
    if isinstance(expression, ArrayLiteral):
        return [element for row in expression.rows for element in row]
    return []
