"""What can be checked of a LaTeX document without TeX."""

import re


def assert_well_formed(text):
    """Braces, brackets and environments close in their order."""
    closers = {"{": "}", r"\left": r"\right"}
    waiting = []
    for token in re.findall(r"\\(?:begin|end)\{\w+\}|\\[a-zA-Z]+|\\.|%.*|[{}]", text):
        if token in closers or token.startswith(r"\begin"):
            waiting.append(closers.get(token) or token.replace("begin", "end", 1))
        elif token in closers.values() or token.startswith(r"\end{"):
            assert waiting.pop() == token
    assert not waiting
