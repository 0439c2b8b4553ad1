"""Results at Python's prompt and in a notebook."""

import pytest

import pysolver
from tests.support import two_sectors

LABEL = "<b>More</b>"
VERBS = {
    "solve": {},
    "check": {},
    "run": {},
    "elasticities": {"to": "LS"},
    "decompose": {"scenario": LABEL},
    "sweep": {"over": "LS=50:150:200"},
    "sensitivity": {"vary": "LS=80:100", "draws": 4, "workers": 1},
}


def result_of(verb):
    host = two_sectors.host(Scenarios=[["Key", LABEL], ["LS", 100]])
    return getattr(pysolver, verb)(host, **VERBS[verb])


@pytest.mark.parametrize("verb", VERBS)
def test_a_result_is_one_line_at_the_prompt_and_a_table_in_a_notebook(verb):
    result = result_of(verb)
    assert repr(result).startswith(f"<{type(result).__name__}: {result.summary()[:15]}")
    assert len(repr(result)) < 200 and "\n" not in repr(result)
    assert "<table" in result._repr_html_() and len(result._repr_html_()) < 20_000


@pytest.mark.parametrize("verb", ["run", "decompose"])
def test_a_users_label_stays_text(verb):
    html = result_of(verb)._repr_html_()
    assert "&lt;b&gt;More" in html and LABEL not in html
