import shutil
from contextlib import ExitStack

import pytest

from harness.browser import serving
from tests.support import two_sectors
from tests.support.books import write_book
from workbook.catalog import find


@pytest.fixture
def shipped(tmp_path):
    return lambda name: tmp_path / shutil.copy(find(name).path, tmp_path)


@pytest.fixture
def strangers(tmp_path):
    """It has only the two names: no ParSimu, no benchmark, no indicators and no scenarios."""
    return write_book(tmp_path / "own.xlsx", two_sectors.sheets(), two_sectors.NAMES)


@pytest.fixture
def show(page):
    """Opens a file's panel at a view."""
    with ExitStack() as stack:

        def open_panel(path, view=""):
            panel = stack.enter_context(serving(path))
            page.goto(panel.address(view))
            return panel

        yield open_panel
        page.close()
