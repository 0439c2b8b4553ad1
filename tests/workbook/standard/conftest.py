import pytest

import pysolver
from tests.support.standard import as_changes, new_book


@pytest.fixture(scope="session")
def findings():
    return []


@pytest.fixture(scope="session")
def standard_book(tmp_path_factory, findings):
    return new_book(tmp_path_factory.mktemp("standard"), report=findings.append)


@pytest.fixture(scope="session")
def solve(standard_book):
    session = pysolver.Session(standard_book)

    def solved(entries, show=""):
        return session.solve(changes=as_changes(entries), show=show.split(), dry_run=True)

    return solved
