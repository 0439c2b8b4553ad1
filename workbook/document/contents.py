"""What a model's document holds, whether it is read from Algebra or from the cells."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from pysolver.explaining.parts import Part

BENCHMARK_SHEETS = {"parbase", "varbase", "data"}


@dataclass(frozen=True)
class IndexSet:
    names: str
    meaning: str
    members: str


@dataclass(frozen=True)
class Symbol:
    head: Part
    """Its key, with the sets that it runs over."""
    meaning: str


@dataclass(frozen=True)
class Statement:
    """An equation, or the formula of a symbol."""

    head: Part
    title: str
    formulas: tuple[Part, ...]
    opened: tuple[Part, ...] = ()
    """With the abbreviations written out, if it has any."""
    scope: tuple[Part, ...] = ()
    """The conditions under which it exists."""
    number: str = ""
    note: str = ""
    section: str = ""
    address: str = ""
    """Of its row on Algebra."""


@dataclass
class Contents:
    title: str
    about: list[str] = field(default_factory=list)
    sets: list[IndexSet] = field(default_factory=list)
    symbols: dict[str, list[Symbol]] = field(default_factory=dict)
    """By a heading, such as Variables."""
    chapters: dict[str, list[Statement]] = field(default_factory=dict)
    openers: frozenset[str] = frozenset()
    """The functions that are abbreviations."""
    restrictions: list[str] = field(default_factory=list)
    """Sentences on the variables of Solver's model, such as that they are whole numbers."""
    warnings: list[str] = field(default_factory=list)
    from_algebra: bool = False

    def parts(self) -> Iterator[Part]:
        yield from (symbol.head for symbols in self.symbols.values() for symbol in symbols)
        for statements in self.chapters.values():
            for each in statements:
                yield from (*each.formulas, *each.opened, *each.scope)

    def legend(self) -> list[str]:
        """What a reader must be told of the signs that are used."""
        parts = [each for part in self.parts() for each in part.walk()]
        used = {
            "A bar over a symbol marks its value at the benchmark.": any(
                each.sheet.casefold() in BENCHMARK_SHEETS for each in parts
            ),
            "At an elasticity of 1 a CES function takes its Cobb-Douglas limit, and an input with "
            "no share is left out.": any(each.calls("CES", "CESSUM") for each in parts),
            "A lag or lead written with ⊖ or ⊕ wraps round the ends of its set.": any(
                each.calls("⊖", "⊕") for each in parts
            ),
        }
        return [sentence for sentence, applies in used.items() if applies]
