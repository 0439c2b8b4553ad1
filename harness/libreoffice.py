"""Headless LibreOffice as an independent evaluator and renderer of workbooks."""

import os
import signal
import subprocess
import tempfile
from pathlib import Path

TIMEOUT = 600

# OOXMLRecalcMode 0 means "always": every formula is computed on load, whatever the file caches.
_SETTINGS = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item>
</oor:items>
"""


def soffice_command(profile):
    """The start of a command line that uses a private profile, which is made if it is missing."""
    settings = Path(profile, "user", "registrymodifications.xcu")
    if not settings.exists():
        settings.parent.mkdir(parents=True, exist_ok=True)
        settings.write_text(_SETTINGS, encoding="utf-8")
    location = Path(profile).resolve().as_uri()
    return ["soffice", f"-env:UserInstallation={location}", "--headless", "--norestore"]


def convert(paths, out_dir, suffix):
    """Open each file, recalculate all of it, and save it in `out_dir` as the type `suffix`."""
    paths = [Path(path).resolve() for path in paths]
    results = [Path(out_dir, f"{path.stem}.{suffix}") for path in paths]
    if len(set(results)) < len(results) or {r.resolve() for r in results} & set(paths):
        raise ValueError("The files need distinct names, and a folder other than their own.")
    Path(out_dir).mkdir(parents=True, exist_ok=True)
    for result in results:
        result.unlink(missing_ok=True)
    with tempfile.TemporaryDirectory() as profile:
        command = [*soffice_command(profile), "--convert-to", suffix, "--outdir", out_dir, *paths]
        log = _run(command)
    missing = [result.name for result in results if not result.exists()]
    if missing:
        raise RuntimeError(f"LibreOffice did not write {', '.join(missing)}:\n{log}")
    return results


def recalculate(paths, out_dir):
    """Copies of the workbooks, as .xlsx, whose cached values are all LibreOffice's own."""
    return convert(paths, out_dir, "xlsx")


def render(path, out_dir, resolution=80):
    """The printed pages of a workbook, as PNG files."""
    (pdf,) = convert([path], out_dir, "pdf")

    def pages():
        return sorted(p for p in pdf.parent.glob("*.png") if p.stem.rpartition("-")[0] == pdf.stem)

    for page in pages():
        page.unlink()
    command = ["pdftoppm", "-png", "-r", str(resolution), pdf, pdf.with_suffix("")]
    subprocess.run(command, check=True, timeout=TIMEOUT)
    return pages()


def _run(command):
    # soffice is a launcher: only its own process group reaches the real program.
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, start_new_session=True
    ) as process:
        try:
            return process.communicate(timeout=TIMEOUT)[0]
        except BaseException:
            os.killpg(process.pid, signal.SIGKILL)
            raise
