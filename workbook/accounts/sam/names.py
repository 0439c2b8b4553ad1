"""What the label and the name of an account say of its kind."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from pysolver.tables.labels import loose
from workbook.accounts.sam.kinds import FACTORS, PRODUCERS, TAXES, AccountKind, K

CODE, WORD, PREFIX = 2.0, 0.9, 0.6
"""A word counts for less than a code: "Government services" are no government."""


class Clue(NamedTuple):
    """The kinds that a name allows, the words that say so, and how much that counts."""

    kinds: tuple[AccountKind, ...]
    words: str
    weight: float


# Whole labels, in lower case, with spaces for dashes. The first that fits counts.
_CODES: dict[tuple[AccountKind, ...], str] = {
    (K.TAX_ACTIVITY, *PRODUCERS): r"act",
    (K.TAX_ACTIVITY,): r"(a|ac|act|prod|p) ?tax",
    (K.TAX_VALUE_ADDED, K.TAX_SALES): r"(v|va|vat) ?tax|vat|tva|iva",
    (K.TAX_SALES,): r"(s|sal|sales|com|c|exc|excise) ?tax|ti",
    (K.TAX_IMPORT,): r"(m|imp) ?tax|tax ?(m|imp)|tar|trf|tariffs?|tm",
    (K.TAX_EXPORT,): r"(e|exp) ?tax|tax ?exp|tx",
    (K.TAX_DIRECT,): r"dtax|dirtax|ytax|htax|inctax|dtx|td",
    (K.TAX_DIRECT, K.TAX_VALUE_ADDED): r"ftax|fact?tax",
    (K.TAX,): r"idt|[a-z]{1,5} ?tax|tax ?\w*",
    (K.MARGIN_DOMESTIC,): r"tcmd|trnsc ?d|trc ?d",
    (K.MARGIN_IMPORT,): r"tcmm|trnsc ?m|trc ?m",
    (K.MARGIN_EXPORT,): r"tcme|trnsc ?e|trc ?e|trcostexp|me",
    (K.MARGIN,): r"trc|trcost|trnsc|marg|mrg|ttm",
    (K.GOVERNMENT,): r"gov|govt|gvt|govert|gob",
    (K.WORLD,): r"row|hrow|ext|rdm|r o w",
    (K.STOCKS,): r"dstk|vstk|stk|dstoc",
    (K.SAVING,): r"s ?i|i ?s|inv|sav|sav inv|inv \w+|capacc?t?|kap",
    (K.ENTERPRISE,): r"ent|entp|enterp|firm|corp|ent [\w ]+",
    (K.HOUSEHOLD,): r"hh.*|hoh|hou|h ?\d+|hurb.*|hrur.*|npish",
    (K.LABOUR,): r"f? ?lab.*|flb.*",
    (K.LAND,): r"f? ?(land|lnd).*|fl (irr|nir)",
    (K.CAPITAL,): r"fcap.*|fcp.*|f?cap( .*|\d+)?|fliv.*|fmix|gos",
}
# Words anywhere in a name, in English, French, Spanish, Portuguese and German.
_TAX = r"tax(es|e|ation)?|impots?|impuestos?|impostos?|\w*steuern?|subsid(y|ies)|dut(y|ies)"
_MARGIN = r"margins?|marges?|margen(es)?|transactions? costs?"
_WORDS: dict[tuple[AccountKind, ...], str] = {
    (K.ACTIVITY,): rf"^(?!.*\b({_TAX})\b)(activit(y|ies|es?)|actividad(es)?|industries|branches)",
    (K.COMMODITY,): rf"^(?!.*\b({_TAX})\b)(commodit(y|ies)|products|produits?|productos?|goods)",
    (K.TAX_IMPORT,): rf"tariffs?|customs|arancel(es)?|douane|zoll\w*|({_TAX}).* import\w*"
    rf"|import\w* .*({_TAX})",
    (K.TAX_EXPORT,): rf"({_TAX}).* export\w*|export\w* .*({_TAX})",
    (K.TAX_DIRECT,): rf"({_TAX}).* (direct\w*|income)|(direct|income|corporate) .*({_TAX})",
    (
        K.TAX_SALES,
    ): rf"({_TAX}).* (sales|products?)|(sales|products?|commodity) .*({_TAX})|excises?",
    (K.TAX_ACTIVITY,): rf"({_TAX}).* (activity|production)|(activity|production) .*({_TAX})",
    (K.TAX_VALUE_ADDED, K.TAX_SALES): r"vat|value added tax\w*",
    (K.TAX,): _TAX,
    (K.MARGIN_EXPORT,): rf"({_MARGIN}).* export\w*|export\w* .*({_MARGIN})",
    (K.MARGIN_IMPORT,): rf"({_MARGIN}).* import\w*|import\w* .*({_MARGIN})",
    (K.MARGIN_DOMESTIC,): rf"({_MARGIN}).* domestic|domestic .*({_MARGIN})",
    (K.MARGIN,): _MARGIN,
    (K.STOCKS,): r"inventor(y|ies)|(changes?|variations?) .*stocks?|^stocks|stock changes?"
    r"|existencias|estoques",
    (K.SAVING,): r"savings?|investments?|accumulation|capital (account|formation)|epargne"
    r"|investissements?|ahorro|inversion|poupanca|ersparnis",
    (K.WORLD,): r"world|abroad|foreign( sector)?$|external( sector)?$|monde|mundo|ausland",
    (K.HOUSEHOLD,): r"households?\d*|menages?|hogar(es)?|familias|haushalte?",
    (K.GOVERNMENT,): r"government|gouvernement|gobierno|governo|etat|staat",
    (K.ENTERPRISE,): r"enterprises?|firms?|corporations?|companies|entreprises?|empresas?"
    r"|unternehmen",
    (K.LABOUR,): r"labou?r\d*|wages?|workers?|employees|(un)?skilled|travail|trabajo|trabalho"
    r"|arbeit",
    (K.LAND,): r"land|terre|tierra|terra|boden",
    (K.CAPITAL, K.SAVING): r"[ck]apital",
    (K.CAPITAL,): r"operating surplus|mixed income|natural resources?",
}
# The first of two levels, as in PEP's J.AGR.
_GROUPS: dict[tuple[AccountKind, ...], str] = {
    PRODUCERS: r"j|activit(y|ies)|sectors?|industr(y|ies)",
    (K.COMMODITY,): r"i|commodit(y|ies)|products?|goods",
    (K.EXPORT,): r"x|exports?",
    (K.LABOUR,): r"l",
    (K.CAPITAL, K.LAND): r"k",
    FACTORS: r"factors?( of production)?",
    (K.HOUSEHOLD,): r"households?",
    (*TAXES, K.TAX): r"tax(es)?",
}
_PREFIXES = {"a": K.ACTIVITY, "c": K.COMMODITY, "h": K.HOUSEHOLD}


def clues(labels: Sequence[str], others: Sequence[Sequence[str]]) -> list[Clue | None]:
    """`others` are each account's further texts, such as its name and its group."""
    found = [_clue(label, texts) for label, texts in zip(labels, others, strict=True)]
    plain = [loose(label) for label in labels]
    # PEP calls the tax on a factor by the factor's own label.
    factors = {label[2:] for label in plain if label[:2] in ("l.", "k.")}
    initials = [label[:1] for label, clue in zip(plain, found, strict=True) if clue is None]
    has_prefixes = {"a", "c"} <= set(initials) and (
        sum(initial in _PREFIXES for initial in initials) > 0.7 * len(initials)
    )
    worlds = sum(clue.kinds == (K.WORLD,) for clue in filter(None, found))
    for at, label in enumerate(plain):
        if label == "ext" and worlds > 1:
            found[at] = None  # beside ROW, it may be extraction
        elif label[:3] == "ag." and label[3:] in factors:
            found[at] = Clue((K.TAX_VALUE_ADDED,), labels[at], CODE)
        elif found[at] is None and label.startswith("ag.h"):
            found[at] = Clue((K.HOUSEHOLD,), labels[at][:4], CODE)
        elif found[at] is None and has_prefixes and label[:1] in _PREFIXES:
            found[at] = Clue((_PREFIXES[label[0]],), labels[at][0], PREFIX)
    return found


def _clue(label: str, texts: Sequence[str]) -> Clue | None:
    group, _, own = label.partition(".")
    words = [text for text in texts if text != label]
    by_group = next(filter(None, (_fitting(_GROUPS, x) for x in ([group] if own else words))), None)
    own = own.rpartition(".")[2] or label
    by_name = [_fitting(_CODES, own), *(_fitting(_WORDS, x, whole=False) for x in (own, *words))]
    by_name += [_fitting(_CODES, text) for text in words if label.isdigit()]
    if not words and by_name[1] and len(loose(own)) > 8:
        by_name.reverse()  # words that start like a code, as "Land tax"
    for clue in filter(None, by_name):
        if by_group is None:
            return clue
        if kinds := tuple(kind for kind in clue.kinds if kind in by_group.kinds):
            return Clue(kinds, clue.words, by_group.weight)
    return by_group


def _fitting(
    patterns: dict[tuple[AccountKind, ...], str], text: str, *, whole: bool = True
) -> Clue | None:
    plain = " ".join(re.findall(r"\w+", loose(text)))
    for kinds, pattern in patterns.items():
        if re.fullmatch(pattern, plain) if whole else re.search(rf"\b({pattern})\b", plain):
            return Clue(kinds, text, CODE if whole else WORD)
    return None
