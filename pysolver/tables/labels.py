"""Labels as people type them: in any case, with stray spaces, with or without accents."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate

from pysolver.book.snapshot import Value
from pysolver.common.wording import listed
from pysolver.errors import BadInput

FORMULA_STARTS = ("=", "+", "-", "@")
TARGET_LABELS = ("target", "targets", "target total", "target totals")

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad\x1a"))
_TOTAL = (
    r"((grand|sub|row|column|col) ?)?(totals?|sums?)|(mind)?osszesen|osszeg|celkem|soucet"
    r"|spolu|razem|ogolem|summe|(ins)?gesamt"
)
_FOOTNOTE = re.compile(
    r"# |(sources?|notes?|forrás|megjegyzés|zdroj|pozn\w*\.?|last updated?)\s*:", re.IGNORECASE
)
_UNIT = re.compile(r"[-–%]|\(\D.*\)|\[.*\]")
_FOOTNOTE_MARK = re.compile(r"[#*]|\(?\d\) |```")


def label_text(value: Value | None) -> str:
    """A cell as a label: 2010.0 is "2010", and the apostrophe that guards a formula goes."""
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.15g}"
    text = " ".join(unicodedata.normalize("NFC", str(value)).translate(_INVISIBLE).split())
    return text[1:] if text[:1] == "'" and text[1:2] in FORMULA_STARTS else text


def fold(label: str) -> str:
    """The form in which two spellings of one label are equal."""
    return unicodedata.normalize("NFKC", label_text(label)).casefold()


@lru_cache(maxsize=1 << 14)
def loose(label: str) -> str:
    """`fold`, also without accents, leading zeros and the kind of gap between words."""
    letters = (c for c in unicodedata.normalize("NFD", fold(label)) if not unicodedata.combining(c))
    words = re.sub(r"[\s_:\-\u2010-\u2015\u2212]+", " ", "".join(letters)).strip()
    return re.sub(r"^0+(?=\d+$)", "", words)


def is_total(label: str) -> bool:
    return re.fullmatch(_TOTAL, loose(label)) is not None


def mentions_total(label: str) -> bool:
    return re.search(rf"\b({_TOTAL})\b", loose(label)) is not None


def is_footnote(label: str, *, alone: bool) -> bool:
    """A mark such as "1)" could also start a label, so it counts only `alone` in its row."""
    return bool(_FOOTNOTE.match(label) or (alone and _FOOTNOTE_MARK.match(label)))


def is_units(row: Sequence[str]) -> bool:
    """Whether a row holds only units, in brackets, and dashes."""
    return all(_UNIT.fullmatch(text) for text in row if text)


def filled_down(groups: Sequence[str]) -> list[str]:
    """A group's name is often written once, in a cell that is merged over its members."""
    return list(accumulate(groups, _own_or_above))


def _own_or_above(above: str, own: str) -> str:
    return own or above


def in_levels(levels: Sequence[Sequence[str]]) -> list[str]:
    """Each line's labels as one, from the widest group down: J and AGR give J.AGR."""
    *groups, own = levels
    filled = zip(*map(filled_down, groups), own, strict=True)
    return [
        ".".join(filter(None, whole if written[-1] and not is_total(written[-1]) else written))
        for whole, written in zip(filled, zip(*levels, strict=True), strict=True)
    ]


class Labels:
    """Finds a label's position, whatever its spelling."""

    def __init__(self, labels: Sequence[str]) -> None:
        self.labels = tuple(labels)
        self._folded = {fold(label): i for i, label in reversed(list(enumerate(labels)))}
        self._loose: dict[str, list[int]] = {}
        for i, label in enumerate(labels):
            self._loose.setdefault(loose(label), []).append(i)

    def find(self, label: str) -> int | None:
        if (found := self._folded.get(fold(label))) is not None:
            return found
        near = self._loose.get(loose(label), [])
        return near[0] if len(near) == 1 else None

    def index(self, label: str, kind: str, where: str) -> int:
        """As `find`, but a miss is bad input: "WHERE: there is no KIND 'label'"."""
        if (found := self.find(label)) is not None:
            return found
        close = difflib.get_close_matches(fold(label), self._folded, n=3)
        advice = (
            f"Did you mean {' or '.join(self.labels[self._folded[c]] for c in close)}?"
            if close
            else f"Choose from {listed(self.labels)}."
        )
        raise BadInput(f"{where}: there is no {kind} {label!r}. {advice}")
