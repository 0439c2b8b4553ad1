"""Take the manual's picture of Calc: `python -m harness.calc_picture`. It needs ImageMagick."""

from __future__ import annotations

import subprocess
import tempfile
import time
from pathlib import Path

import workbook
from harness.office import running_office

PICTURE = Path(__file__).parents[1] / "docs" / "images" / "calc.png"


def main() -> None:
    with tempfile.TemporaryDirectory() as home, running_office(home, screen=(1200, 620)) as office:
        book = office.open(workbook.models()[0].path)
        for name in ("standardbar", "formatobjectbar"):
            book.view.Frame.LayoutManager.hideElement(f"private:resource/toolbar/{name}")
        symbols = [row[0] for row in book.range("ParSimu!A1:A300").DataArray]
        book.cell(f"ParSimu!D{symbols.index('PWM') + 1}").Value = 1.02
        book.select("Acta!D7")
        book.view.ZoomValue = 80
        with office.outcome():
            book.click("Solve")
        office.xdotool("mousemove", 900, 8)
        time.sleep(2)  # The window is redrawn after the click.
        subprocess.run(["import", "-window", "root", PICTURE], env=office.environment, check=True)


if __name__ == "__main__":
    main()
