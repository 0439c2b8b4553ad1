import shutil

import pytest

from tests.support.algebra import algebra_book
from workbook import rebuild_book


@pytest.fixture(scope="session")
def built_economy(tmp_path_factory):
    rebuild_book(path := algebra_book(tmp_path_factory.mktemp("economy") / "economy.xlsx"))
    return path


@pytest.fixture
def economy(built_economy, tmp_path):
    return shutil.copy(built_economy, tmp_path / "economy.xlsx")
