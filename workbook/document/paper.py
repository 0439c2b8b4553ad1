"""A model's contents as a LaTeX document, for a paper's appendix."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby

from pysolver.explaining.parts import Part
from pysolver.explaining.writing import written
from workbook.document.boxes import fitted
from workbook.document.contents import Contents, Statement
from workbook.document.setting import Setter
from workbook.document.tex import declarations, escaped, maths

_ROOM = 40.0
"""A line's width beside its number, in ems."""
_LONGEST_CELL = 1200
_PREAMBLE = r"""% Written by cgesheet. Compile it twice with pdflatex.
\documentclass[10pt,a4paper,fleqn]{article}
\usepackage[T1]{fontenc}
\usepackage[utf8]{inputenc}
\usepackage{lmodern,textcomp,amsmath,array,longtable,graphicx}
\usepackage[margin=2.3cm]{geometry}
\allowdisplaybreaks
\setlength{\mathindent}{1em}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5ex}
\raggedright
\raggedbottom
\clubpenalty=10000
\displaywidowpenalty=10000
\newcolumntype{P}[1]{>{\raggedright\arraybackslash}p{#1\linewidth}}
\newcommand{\keeproom}{\par\ifdim\dimexpr\pagegoal-\pagetotal<15\baselineskip\newpage\fi}
% \fit{share of the line}{formula} shrinks a formula that would not fit the page.
\newsavebox{\formula}
\newcommand{\fit}[2]{\sbox{\formula}{$\displaystyle #2$}%
  \ifdim\wd\formula>#1\linewidth
    \sbox{\formula}{\resizebox{#1\linewidth}{!}{\usebox{\formula}}}\fi
  \ifdim\dimexpr\ht\formula+\dp\formula>0.85\textheight
    \sbox{\formula}{\resizebox*{!}{0.85\textheight}{\usebox{\formula}}}\fi
  \usebox{\formula}}"""


def as_latex(contents: Contents) -> str:
    body = "\n".join(_Paper(contents).lines())
    frame = [_PREAMBLE, *declarations(body), r"\begin{document}", body, r"\end{document}", ""]
    return "\n".join(frame)


class _Paper:
    def __init__(self, contents: Contents) -> None:
        self.contents, self.setter = contents, Setter(contents.parts())

    def lines(self) -> Iterator[str]:
        contents = self.contents
        yield rf"{{\Large\bfseries {escaped(contents.title)}\par}}\medskip"
        yield from (f"\n{escaped(text)}" for text in contents.about)
        yield from (f"\n\\textbf{{Warning.}} {escaped(text)}" for text in contents.warnings)
        if contents.sets:
            yield "\n\\section{Sets}"
            yield from self._sets()
        yield "\n\\keeproom\\section{Symbols}"
        yield from map(escaped, [*contents.restrictions, *contents.legend()])
        for heading, symbols in contents.symbols.items():
            rows = [
                (self._inline(each.head, 1), escaped(written(each.head)), _in_lines(each.meaning))
                for each in symbols
            ]
            if rows:
                yield f"\n\\keeproom\\subsection*{{{heading}}}"
                yield from _table(
                    ("Symbol", "In the workbook", "Meaning"), (0.17, 0.21, 0.53), rows
                )
        for heading, statements in contents.chapters.items():
            yield from [f"\n\\section{{{heading}}}"] if statements else []
            for section, own in groupby(statements, lambda each: each.section):
                yield from [f"\n\\subsection*{{{escaped(section)}}}"] if section else []
                for statement in own:
                    yield from self._statement(statement)

    def _sets(self) -> Iterator[str]:
        """A row of a table cannot run over a page, so a long list takes several."""
        rows = []
        for each in self.contents.sets:
            first, *more = textwrap.wrap(each.members, _LONGEST_CELL) or [""]
            rows.append(
                (
                    rf"\fit{{1}}{{\textit{{{escaped(each.names)}}}}}",
                    escaped(each.meaning),
                    escaped(first),
                )
            )
            rows += [("", "", escaped(text)) for text in more]
        return _table(("Set", "Meaning", "Elements"), (0.17, 0.27, 0.47), rows)

    def _inline(self, part: Part, share: float = 0.9) -> str:
        return rf"\fit{{{share}}}{{{maths(fitted(self.setter.set(part), _ROOM))}}}"

    def _statement(self, own: Statement) -> Iterator[str]:
        name = escaped(f"{own.number}, {written(own.head)}" if own.number else written(own.head))
        heading = rf"\textbf{{{escaped(own.title)}}} ({name})" if own.title else name
        if own.scope:
            heading += ", for " + " and ".join(map(self._inline, own.scope))
        yield f"\n{heading}{'. ' + escaped(own.note) if own.note else ''}"
        lines = []
        for formula in own.opened or own.formulas:
            box = fitted(self.setter.set(formula), _ROOM)
            # Each line stands by itself, so that a page may end between them.
            first, *others = map(maths, box.parts if box.shape == "lines" else [box])
            rows = [
                rf"& \fit{{0.9}}{{{t}}}" for t in (first, *(rf"\qquad {{}} {t}" for t in others))
            ]
            lines.append(" \\notag \\\\\n".join(rows))
        yield "\\begin{align}\n" + " \\\\\n".join(lines) + "\n\\end{align}"


def _in_lines(text: str) -> str:
    return r"\newline ".join(map(escaped, filter(str.strip, text.splitlines())))


def _table(
    headings: Sequence[str], shares: Sequence[float], rows: Sequence[Sequence[str]]
) -> Iterator[str]:
    used = [at for at in range(len(headings)) if any(row[at] for row in rows)]
    spare = (sum(shares) - sum(shares[at] for at in used)) / len(used)
    columns = "".join(f"P{{{shares[at] + spare:.2f}}}" for at in used)
    yield rf"\begin{{longtable}}[l]{{@{{}}{columns}@{{}}}}"
    yield " & ".join(headings[at] for at in used) + r" \\ \hline \noalign{\smallskip} \endhead"
    yield from (" & ".join(row[at] for at in used) + r" \\" for row in rows)
    yield r"\end{longtable}"
