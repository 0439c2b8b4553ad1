"""Take the manual's picture of the panel: `python -m harness.panel_picture`."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path

import workbook
from harness.browser import change, running_browser, serving, settle

PICTURE = Path(__file__).parents[1] / "docs" / "images" / "panel.png"


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        running_browser() as browser,
        serving(Path(shutil.copy(workbook.models()[0].path, folder))) as panel,
    ):
        page = browser.new_page(viewport={"width": 1400, "height": 800})
        page.goto(panel.address())
        change(page, "import price", "2")
        change(page, "TG", "5")
        settle(page)
        page.wait_for_timeout(3000)  # The charts follow the headlines.
        page.screenshot(path=PICTURE)


if __name__ == "__main__":
    main()
