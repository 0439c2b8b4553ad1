"""Parse a shape's text with Excel's operator rules: `-2^2` is 4 and `2^2^3` is 64."""

from __future__ import annotations

import re
from typing import NamedTuple

from pysolver.book.address import parse_area
from pysolver.book.snapshot import ErrorValue
from pysolver.formula.syntax import (
    ArrayLiteral,
    Call,
    Chain,
    Expression,
    External,
    Lines,
    Literal,
    Name,
    Number,
    Reference,
    TableReference,
    Unsupported,
)

MAX_NESTING = 256

_WORD = r"(?:[^\W\d]|\\)[\w.\\?]*"
_SELECTOR = r"\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\]"
_SHEET = r"'(?:[^']|'')+'|(?:\[[^\[\]]+\])?[\w.]+(?::[\w.]+)?|\[\d+\]|\#REF"
# A file spells another workbook's name `[1]!Rate`, but a running Excel spells it `Other.xlsx!Rate`.
_WORKBOOK = re.compile(r".\.(?:xl[st][xmb]?|xlam?|ods)$", re.IGNORECASE)
_ERROR = "|".join(re.escape(error.value) for error in ErrorValue)
_TOKEN = re.compile(
    rf"""(?P<space>\s*)(?:
    (?P<sign><>|<=|>=|[-+*/^&=<>%(),;:{{}}@])
    |(?P<number>\x02)
    |"(?P<text>(?:[^"]|"")*)"
    |(?P<function>{_WORD})\(
    |(?P<place>(?:(?P<sheet>{_SHEET})!)?(?:
        (?P<cells>\x01(?::\x01)?)(?P<spill>\#)?
        |(?P<lines>\$?[A-Za-z]{{1,3}}:\$?[A-Za-z]{{1,3}}(?![\w.(!])|\$?\d+:\$?\d+)
        |(?P<error>{_ERROR})
        |(?P<table>{_WORD})?(?P<selector>{_SELECTOR})
        |(?P<name>{_WORD})
    )))""",
    re.VERBOSE,
)
_PREFIXES = re.compile(r"^(?:_xlfn\.|_xlws\.|_xlpm\.)+", re.IGNORECASE)
_PRECEDENCE = {
    **dict.fromkeys(("=", "<>", "<", ">", "<=", ">="), 1),
    "&": 2,
    "+": 3,
    "-": 3,
    "*": 4,
    "/": 4,
    "^": 5,
}
_UNREADABLE = "has a formula that cannot be read"


class _Token(NamedTuple):
    sign: str
    """The operator or bracket; "call" for a function's opening; "" for an operand."""
    operand: Expression | None = None
    spaced: bool = False


def parse(text: str) -> Expression:
    parser = _Parser(_tokens(text))
    expression = parser.list_of_areas()
    parser.expect("end")
    return expression


def _tokens(text: str) -> list[_Token]:
    tokens = []
    addresses = numbers = position = 0
    text = text.rstrip()
    while position < len(text):
        match = _TOKEN.match(text, position)
        if match is None:
            raise Unsupported(_UNREADABLE)
        position = match.end()
        spaced = bool(match["space"])
        if match["sign"]:
            tokens.append(_Token(match["sign"], None, spaced))
        elif match["place"]:
            tokens.append(_Token("", _place(match, addresses), spaced))
            addresses += (len(match["cells"] or "") + 1) // 2
        elif match["number"]:
            tokens.append(_Token("", Number(numbers)))
            numbers += 1
        elif match["function"]:
            function = _PREFIXES.sub("", match["function"]).upper()
            tokens.append(_Token("call", Call(function, []), spaced))
        else:
            tokens.append(_Token("", Literal(match["text"].replace('""', '"'))))
    return [*tokens, _Token("end")]


def _place(match: re.Match[str], slot: int) -> Expression:
    sheet = match["sheet"]
    if sheet == "#REF":
        return Literal(ErrorValue.REF)
    if sheet and sheet.startswith("'"):
        sheet = sheet[1:-1].replace("''", "'")
    if sheet and "[" in sheet:
        return External(sheet)
    if match["cells"]:
        reference = Reference(sheet, slot, slot + len(match["cells"]) // 2)
        return Call("ANCHORARRAY", [reference]) if match["spill"] else reference
    if match["lines"]:
        area = parse_area(match["lines"])
        return Lines(sheet, area) if area else Literal(ErrorValue.NAME)
    if match["error"]:
        return Literal(ErrorValue(match["error"]))
    named = _named(match, sheet)
    return External(sheet, named) if sheet and _WORKBOOK.search(sheet) else named


def _named(match: re.Match[str], sheet: str | None) -> Expression:
    if match["selector"]:
        return TableReference(match["table"] or "", match["selector"][1:-1])
    name = _PREFIXES.sub("", match["name"])
    if not sheet and name.upper() in ("TRUE", "FALSE"):
        return Literal(name.upper() == "TRUE")
    return Name(sheet, name)


class _Parser:
    def __init__(self, tokens: list[_Token]) -> None:
        self._tokens = tokens
        self._position = 0
        self._depth = 0

    def expect(self, sign: str) -> None:
        if not self._take(sign):
            raise Unsupported(_UNREADABLE)

    def list_of_areas(self) -> Expression:
        areas = [self._expression()]
        while self._take(","):
            areas.append(self._expression())
        return areas[0] if len(areas) == 1 else Call("UNION", areas)

    @property
    def _sign(self) -> str:
        return self._tokens[self._position].sign

    def _take(self, sign: str) -> bool:
        found = self._sign == sign
        self._position += found
        return found

    def _expression(self, above: int = 0) -> Expression:
        left = self._signed()
        while (precedence := _PRECEDENCE.get(self._sign, 0)) > above:
            chain = Chain([left], [])
            while _PRECEDENCE.get(self._sign) == precedence:
                chain.operators.append(self._sign)
                self._position += 1
                chain.operands.append(self._expression(precedence))
            left = chain
        return left

    def _signed(self) -> Expression:
        minuses = 0
        while self._sign in ("+", "-"):
            minuses += self._sign == "-"
            self._position += 1
        operand = Call("SINGLE", [self._areas()]) if self._take("@") else self._areas()
        # Two minuses still turn TRUE into 1; more pairs change nothing.
        for _ in range(minuses and 2 - minuses % 2):
            operand = Call("NEGATE", [operand])
        outer = self._depth
        while self._take("%"):
            self._descend()
            operand = Call("PERCENT", [operand])
        self._depth = outer
        return operand

    def _areas(self) -> Expression:
        parts = [self._span()]
        while self._sign in ("", "(", "call") and self._tokens[self._position].spaced:
            parts.append(self._span())
        return parts[0] if len(parts) == 1 else Call("INTERSECT", parts)

    def _span(self) -> Expression:
        corners = [self._operand()]
        while self._take(":"):
            corners.append(self._operand())
        return corners[0] if len(corners) == 1 else Call("RANGE", corners)

    def _operand(self) -> Expression:
        token = self._tokens[self._position]
        if token.sign not in ("", "(", "{", "call"):
            raise Unsupported(_UNREADABLE)
        self._position += 1
        operand = token.operand
        if operand is not None and token.sign == "":
            return operand
        self._descend()
        if isinstance(operand, Call):
            operand.arguments = [] if self._sign == ")" else self._arguments()
        else:
            operand = self.list_of_areas() if token.sign == "(" else self._array()
        if isinstance(operand, Chain):
            operand.is_bracketed = True
        self.expect("}" if token.sign == "{" else ")")
        self._depth -= 1
        return operand

    def _descend(self) -> None:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise Unsupported(f"has a formula nested more than {MAX_NESTING} levels deep")

    def _arguments(self) -> list[Expression]:
        arguments: list[Expression] = []
        while True:
            arguments.append(Literal(None) if self._sign in (",", ")") else self._expression())
            if not self._take(","):
                return arguments

    def _array(self) -> ArrayLiteral:
        rows = [self._arguments()]
        while self._take(";"):
            rows.append(self._arguments())
        if len({len(row) for row in rows}) > 1:
            raise Unsupported(_UNREADABLE)
        return ArrayLiteral(rows)
