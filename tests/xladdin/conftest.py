import pytest

from harness.office import running_office
from tests.support.books import write_book
from tests.support.seats import CalcSeat, ExcelSeat


@pytest.fixture(scope="session")
def office(tmp_path_factory):
    """With a decimal comma, which must make no difference."""
    with running_office(tmp_path_factory.mktemp("office"), locale="hu-HU") as running:
        yield running


@pytest.fixture(scope="module")
def screen(tmp_path_factory):
    with running_office(tmp_path_factory.mktemp("screen"), screen=(1280, 720)) as office:
        yield office


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


@pytest.fixture(params=["calc", "windows"])
def program(request):
    return request.param


@pytest.fixture
def sit(office, program, tmp_path):
    """Opens a file, or sheets and names as `write_book` takes them, in each program in turn."""

    def open_book(book, names=None, name="Book1"):
        path = write_book(tmp_path / "book.xlsx", book, names) if isinstance(book, dict) else book
        document = office.open(path)
        return CalcSeat(document) if program == "calc" else ExcelSeat(document, name, program)

    yield open_book
    office.close_all()
