"""Turn a text file's bytes into text: by its byte-order mark, as UTF-8, or by code page."""

from __future__ import annotations

import codecs
import re

from pysolver.common.doors import option
from pysolver.errors import BadInput, FileError
from pysolver.tables.grid import Guess

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# In order of preference among readings that spell equally well.
_CODE_PAGES = ("cp1250", "iso-8859-2", "cp1252", "cp852", "mac-latin2")
_ALPHABETS = (
    "áéíóöőúüű",  # Hungarian
    "áčďéěíňóřšťúůýž",  # Czech
    "áäčďéíĺľňóôŕšťúýž",  # Slovak
    "ąćęłńóśźż",  # Polish
    "ăâîşţ",  # Romanian
    "čćđšž",  # Croatian, Slovene
    "äöüßé",  # German
    "àâçèéêëîïôùûüœ",  # French
    "áéíñóúü",  # Spanish
    "àáâãçéêíóôõú",  # Portuguese
    "àèéìòù",  # Italian
    "åäæöøé",  # Nordic
)
_PUNCTUATION = "\u00a0–—‘’‚“”„…€£§°×·«»±©"


def decode(data: bytes, file: str, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    """The text, and a note if its code page had to be inferred."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    # One encoding serves all of a command's files, and some of them may be UTF-8.
    if encoding and not marked and _is_latin_utf8(data):
        return data.decode("utf-8"), ()
    if known := marked or encoding or _unmarked_utf16(data):
        return _decode_as(data, known, file), ()
    if b"\0" in data:
        raise FileError(f"{file} is not a text file or a workbook. Save it as .xlsx or CSV.")
    try:
        return data.decode("utf-8"), ()
    except UnicodeDecodeError:
        page = _code_page(data, file)
    note = Guess(
        f"{file} is not UTF-8 and was read as {page}. "
        f"If labels look wrong, give {option('--encoding')}."
    )
    return data.decode(page), (note,)


def _decode_as(data: bytes, encoding: str, file: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise BadInput(
            f"There is no encoding {encoding!r}. Try utf-8, utf-16, {', '.join(_CODE_PAGES)}."
        ) from None
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise FileError(
            f"{file}, line {line} is not valid {encoding}. Give the right {option('--encoding')}, "
            "or save the file again as CSV UTF-8."
        ) from None


def _is_latin_utf8(data: bytes) -> bool:
    letters = {letter for letter in data.decode("utf-8", "replace") if not letter.isascii()}
    return bool(letters) and all("\u00a0" <= x <= "\u024f" or x in _PUNCTUATION for x in letters)


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:2000:2], data[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def _code_page(data: bytes, file: str) -> str:
    lines = {n: line for n, line in enumerate(data.splitlines(), 1) if not line.isascii()}
    sample = b"\n".join(lines.values())
    if re.search(rb"[\xc3\xc5][\x80-\xbf]", sample):
        _refuse_mixture(lines, file)
    scores = {page: _oddities(sample.decode(page, "replace")) for page in _CODE_PAGES}
    best = [page for page, score in scores.items() if score == min(scores.values())]
    # These two differ in a few letters only, each of which some language uses.
    rivals = best[:2] if best[:2] == ["cp1250", "iso-8859-2"] else []
    if scores[best[0]] > max(2, sum(byte > 127 for byte in sample) / 4):
        rivals = ["cp1250", "cp1252", "cp1251"]
    for number, line in lines.items():
        for word in re.findall(rb"[A-Za-z\x80-\xff]+", line):
            readings = {page: word.decode(page, "replace") for page in rivals}
            if len(set(readings.values())) > 1:
                options = " or ".join(f"{text!r} ({page})" for page, text in readings.items())
                raise BadInput(
                    f"{file} does not say its code page, and line {number} could read {options}. "
                    f"Give the right one with {option('--encoding')}, "
                    "or save the file as CSV UTF-8."
                )
    _decode_as(data, best[0], file)
    return best[0]


def _refuse_mixture(lines: dict[int, bytes], file: str) -> None:
    broken = [n for n, line in lines.items() if "\ufffd" in line.decode("utf-8", "replace")]
    if len(broken) < len(lines):
        raise FileError(
            f"{file} is partly UTF-8, but line {broken[0]} is in another encoding. "
            f"Retype that line's accented letters, or give {option('--encoding')}."
        )


def _oddities(text: str) -> float:
    """How badly the text spells: letters of no one language, and signs inside words."""
    letters: list[str] = []
    score = 0.0
    for match in re.finditer(r"[^\x00-\x7f]", text):
        at, char = match.start(), match[0]
        before, after = text[at - 1 : at], text[at + 1 : at + 2]
        if char.isalpha():
            letters.append(char.lower())
            score += (char.isupper() and before.islower()) or (before + after).isdigit()
        elif char not in _PUNCTUATION:
            score += 2
        elif before.isalpha() and after.isalpha():
            score += 0.5 if char in "\u00a0–’" else 1
    return score + min(sum(c not in alphabet for c in letters) for alphabet in _ALPHABETS)
