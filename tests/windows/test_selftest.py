"""`cgesheet addin selftest`, with the stand-in as the running Excel."""

from tests.windows.support import cgesheet, unknowns


def test_every_step_passes_and_the_users_workbook_is_left_alone(excel, book):
    before = unknowns(book)
    cgesheet("addin", "install")
    report = excel.during(cgesheet, "addin", "selftest").stdout
    assert "Solved 307 equations" in report and "CompaRes has" in report
    assert len(excel.shell.commands) >= 5 and not excel.messages
    assert list(excel.application.Workbooks) == [book] and unknowns(book) == before
