"""The cells that a change by key goes to: all of a symbol's values, and nothing else."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pysolver.common.arrays import NO_INDICES, Indices
from pysolver.engine.calculator import Calculator
from pysolver.errors import UnknownKey
from pysolver.keys import vocabulary as words
from pysolver.keys.certainty import Certainty
from pysolver.keys.labels import Labelled
from pysolver.keys.lookup import PRECEDENCE, Keys, Question
from pysolver.keys.usage import Usage

_RUN_SHEETS = ("parsimu", "varsimu")


class Found(NamedTuple):
    nodes: Indices
    holes: Indices = NO_INDICES
    """Dashes and the like among them, which a change passes over."""


class _Candidate(NamedTuple):
    nodes: Indices
    labelled: Labelled | None
    """None for a defined name or an address."""


class InputFinder:
    def __init__(self, calculator: Calculator, keys: Keys, usage: Usage) -> None:
        self._cells, self._keys, self.usage = calculator.cells, keys, usage
        self._found: dict[str, Found] = {}

    def find(self, key: str) -> Found:
        """Raises `UnknownKey`, with the candidates, where the guess is not sure."""
        if key not in self._found:
            self._found[key] = self._find(self._keys.question(key, (*_RUN_SHEETS, "data")))
        return self._found[key]

    def _find(self, question: Question) -> Found:
        candidates = self._candidates(question, True) or self._candidates(question, False)
        if not candidates:
            switch = self._keys.switch(question)
            # Beside a heading stands the next heading, which no formula reads.
            if switch is None or not self.usage.graph.readers.counts(switch).any():
                raise self._keys.not_found(question)
            return Found(switch)
        nodes, labelled = self._choose(question, candidates)
        if labelled is None:
            return Found(nodes)
        labels = self._keys.labels(labelled.sheet)
        certainty = Certainty(question.key, labelled, labels, self._cells, self.usage)
        return Found(np.array(certainty.values()), np.array(certainty.holes(), np.intp))

    def _candidates(self, question: Question, exact: bool) -> list[_Candidate]:
        found: list[_Candidate] = []
        for sheet in question.sheets:
            if found and PRECEDENCE.get(sheet.casefold(), 0) > PRECEDENCE["data"]:
                break
            if labelled := self._keys.labelled(question, sheet, exact):
                found.append(_Candidate(np.array(list(labelled.cells)), labelled))
                if self._is_settled(found):
                    return found
        named = self._keys.named(question, quietly=bool(found)) if exact else None
        return found if named is None else [_Candidate(named, None), *found]

    def _is_settled(self, candidates: list[_Candidate]) -> bool:
        """A symbol that stands on ParSimu is changed there."""
        return any(_sheet(each) in _RUN_SHEETS for each in candidates)

    def _is_read(self, candidate: _Candidate) -> bool:
        return bool(self.usage.is_read[candidate.nodes].any())

    def _choose(self, question: Question, candidates: list[_Candidate]) -> _Candidate:
        """One that the model reads. Of those, cells that only repeat the others give way."""
        rivals: list[_Candidate] = []
        for each in list(filter(self._is_read, candidates)) or candidates[:1]:
            # A defined name comes first, since it says for sure what its labels only suggest.
            if not any(np.isin(each.nodes, other.nodes).any() for other in rivals):
                rivals.append(each)
        for each in rivals:
            if _sheet(each) in (*_RUN_SHEETS, "data") and rivals[0].labelled:
                return each
        rivals = [
            each for each in rivals if _sheet(each) not in PRECEDENCE or _sheet(each) == "data"
        ] or rivals[:1]
        if len(rivals) == 1:
            return rivals[0]
        links, every = self.usage.graph.arguments, np.concatenate([r.nodes for r in rivals])
        sources = [
            own
            for own in rivals
            if not links.reach(own.nodes)[np.setdiff1d(every, own.nodes)].any()
        ]
        typed = [own for own in sources if not self._cells.computed[own.nodes].all()] or sources
        if len(typed) == 1 and not words.VERSION.fullmatch(_sheet(typed[0])):
            return typed[0]
        one, other = (
            self._cells.cell(int(own.nodes[0])) for own in (typed if len(typed) > 1 else rivals)[:2]
        )
        raise UnknownKey(
            f"Both {one} and {other} go by {question.symbol}. Name the sheet, as in "
            f"{str(other).rpartition('!')[0]}!{question.symbol}, or give the address."
        )


def _sheet(candidate: _Candidate) -> str:
    return candidate.labelled.sheet.casefold() if candidate.labelled else ""
