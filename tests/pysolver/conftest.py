import pytest

from pysolver.formats.xlsx.host import FileHost
from tests.support.books import MemoryHost
from workbook.catalog import find


@pytest.fixture(scope="session")
def cgemini_snapshot():
    return FileHost(find("cgemini").path).snapshot()


@pytest.fixture
def cgemini(cgemini_snapshot):
    return MemoryHost(cgemini_snapshot)


@pytest.fixture
def few_other_starts(monkeypatch):
    """Optimisation compares fewer starts, which keeps its tests quick."""
    monkeypatch.setattr("pysolver.optimisation.nonlinear._TO_COMPARE", 600)
    monkeypatch.setattr("pysolver.optimisation.nonlinear._TO_FIND", 2000)
