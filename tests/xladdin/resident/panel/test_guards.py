"""Each guard of the panel, tried against its own port. No refusal may change the workbook."""

import base64
import http.client
import json
import re
import tempfile
import threading
from contextlib import closing
from typing import NamedTuple
from urllib.parse import parse_qs, urlsplit

import pytest

from pysolver.book.address import Cell
from pysolver.formats.xlsx.host import FileHost
from tests.support.books import rows, write_book
from xladdin.resident.panel import fields, guards
from xladdin.resident.panel.server import Panel
from xladdin.resident.panel.verbs import VERBS
from xladdin.resident.workplace import Workplace

KEEP = {"verb": "simulate", "options": {"changes": ["a=5"], "write": True}}
TABLE = b",a,b,Target\na,1,2,6\nb,3,4,4\nTarget,5,5,\n"
REQUESTS = ["hello", "form", "start", "wait", "stop", "table"]


class Answer(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    def json(self):
        return json.loads(self.body)


class Client:
    """Sends what the page sends, but for the headers given. None leaves a header out."""

    def __init__(self, book):
        self.book, self.workplace = book, Workplace(book)
        self.thread = threading.Thread(target=self.workplace.serve, daemon=True)
        self.thread.start()
        self.panel = Panel(self.workplace)
        self.address = urlsplit(self.panel.address())
        self.port, (self.key,) = self.address.port, parse_qs(self.address.fragment)["key"]

    def close(self):
        self.panel.close()
        self.workplace.close()
        self.thread.join()

    def send(self, method, path, body=b"", headers=None):
        usual = {
            "Host": f"127.0.0.1:{self.port}",
            "Origin": f"http://127.0.0.1:{self.port}",
            "X-Panel-Key": self.key,
            "Content-Type": "application/json",
            "Content-Length": str(len(body)),
        }
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)) as link:
            link.putrequest(method, path, skip_host=True)
            for name, value in (usual | (headers or {})).items():
                if value is not None:
                    link.putheader(name, value)
            link.endheaders(body)
            response = link.getresponse()
            return Answer(response.status, response.headers, response.read())

    def post(self, name, body, headers=None):
        return self.send("POST", f"/api/{name}", json.dumps(body).encode(), headers)

    def run(self, verb, options):
        answer = self.post("start", {"verb": verb, "options": options}).json()
        while "job" in answer:
            answer = self.post("wait", answer).json()
        return answer

    def files(self):
        """Everything in the workbook's folder, once any job that was let in has ended."""
        self.workplace.start(lambda bench: None).result()
        folder = self.book.parent
        return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.fixture
def writer(tmp_path, monkeypatch):
    """The panel's temporary files too are in the workbook's folder, two levels down."""
    (tmp_path / "deep/temp").mkdir(parents=True)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "deep/temp"))
    (tmp_path / "private.csv").write_bytes(TABLE)
    cells = rows(["x", 1], ["a", 2], ["gap", "=B1-B2"])
    names = {"Variables": "S!$B$1", "Residuals": "S!$B$3"}
    with closing(Client(write_book(tmp_path / "book.xlsx", {"S": cells}, names))) as client:
        yield client


@pytest.fixture
def client(writer):
    before = writer.files()
    yield writer
    assert writer.files() == before


def upload(name="table.csv", content=TABLE):
    return {"name": name, "content": base64.b64encode(content).decode()}


def test_the_request_that_the_other_tests_spoil_does_write(writer):
    assert writer.run(**KEEP)["result"]["ok"]
    assert FileHost(writer.book).snapshot().value(Cell("S", 1, 2)) == pytest.approx(5)


def test_it_listens_on_loopback_alone(client):
    listeners = [each for each in client.panel._channels.values() if each.accepting]
    assert [each.socket.getsockname() for each in listeners] == [("127.0.0.1", client.port)]


def test_each_start_has_its_own_port_and_key(client):
    with closing(Client(client.book)) as other:
        assert other.port != client.port
        assert other.key != client.key and len(other.key) >= 32
        assert other.post("start", KEEP, {"X-Panel-Key": client.key}).status == 403
        assert (
            other.post("start", KEEP, {"Origin": f"http://{client.address.netloc}"}).status == 403
        )


def test_the_key_is_only_in_the_fragment(client):
    assert client.address[:4] == ("http", f"127.0.0.1:{client.port}", "/", "")
    for answer in answers_of_every_kind(client):
        assert client.key not in f"{answer.headers}{answer.body}"


@pytest.mark.parametrize(
    "host",
    [
        None,
        "",
        "127.0.0.1",
        "localhost:{}",
        "[::1]:{}",
        "127.0.0.1:{}0",
        "rebound.invalid:{}",
        "127.0.0.1:{}.rebound.invalid",
    ],
)
def test_another_host_is_refused(client, host):
    headers = {"Host": host and host.format(client.port)}
    headers["X-Forwarded-Host"] = client.address.netloc
    assert client.post("start", KEEP, headers).status == 403
    assert client.send("GET", "/", headers=headers | {"Origin": None}).status == 403


@pytest.mark.parametrize(
    "origin",
    [
        None,
        "",
        "null",
        "http://127.0.0.1",
        "https://127.0.0.1:{}",
        "http://localhost:{}",
        "http://127.0.0.1:{}0",
        "http://127.0.0.1:{}.other.invalid",
    ],
)
def test_another_origin_is_refused(client, origin):
    headers = {"Origin": origin and origin.format(client.port)}
    assert client.post("start", KEEP, headers).status == 403
    # A browser sends no Origin when the user opens the page.
    assert client.send("GET", "/", headers=headers).status == (200 if origin is None else 403)


@pytest.mark.parametrize("name", REQUESTS)
def test_every_request_needs_the_whole_key(client, name):
    key = client.key
    for wrong in (None, "", key[:-1], key + "x", key.swapcase(), "é" * len(key)):
        answer = client.post(name, KEEP, {"X-Panel-Key": wrong})
        assert (answer.status, list(answer.json())) == (403, ["error"])


def test_the_key_counts_only_in_its_header(client):
    headers = {"X-Panel-Key": None, "Cookie": f"key={client.key}; X-Panel-Key={client.key}"}
    assert client.post(f"start?key={client.key}", KEEP | {"key": client.key}, headers).status == 403


def test_only_a_request_with_the_key_keeps_the_panel_alive(client):
    client.panel._last_heard -= 10_000
    client.send("GET", "/")
    client.post("hello", {}, {"X-Panel-Key": None})
    assert client.panel.idle_seconds() >= 10_000
    client.post("hello", {})
    assert client.panel.idle_seconds() < 10_000


@pytest.mark.parametrize("method", ["GET", "HEAD", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE"])
def test_only_post_acts(client, method):
    body, headers = json.dumps(KEEP).encode(), {"X-HTTP-Method-Override": "POST"}
    for name in REQUESTS:
        assert client.send(method, f"/api/{name}", body, headers).status == 405


def answers_of_every_kind(client):
    preflight = {
        "Origin": "http://other.invalid",
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "x-panel-key",
    }
    return [
        client.send("GET", "/"),
        client.send("GET", "/app.js"),
        client.send("GET", "/missing"),
        client.send("OPTIONS", "/api/start", headers=preflight),
        client.send("OPTIONS", "/api/start"),
        client.send("POST", "/api/start", b"{"),
        client.post("hello", {}),
        client.post("hello", {}, {"X-Panel-Key": None}),
        client.post("start", {"verb": "none"}),
    ]


def test_no_answer_has_cors_or_a_cookie(client):
    for answer in answers_of_every_kind(client):
        assert not re.search(r"(?im)^(access-control-|set-cookie)", str(answer.headers))


def test_every_answer_forbids_framing_and_outside_content(client):
    for answer in answers_of_every_kind(client):
        rules = [rule.split() for rule in answer.headers["Content-Security-Policy"].split(";")]
        policy = {name: sources for name, *sources in rules}
        for name in ("default-src", "frame-ancestors", "base-uri", "form-action"):
            assert policy[name] == ["'none'"]
        assert policy["script-src"] == policy["connect-src"] == ["'self'"]
        for source in (source for sources in policy.values() for source in sources):
            assert re.fullmatch("'(none|self|sha256-.*)'|data:|blob:", source)
        assert answer.headers["X-Frame-Options"] == "DENY"
        assert answer.headers["X-Content-Type-Options"] == "nosniff"
        assert answer.headers["Cache-Control"] == "no-store"


def test_the_page_loads_only_what_the_panel_serves(client):
    page = client.send("GET", "/").body.decode()
    assets = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert assets and all(client.send("GET", f"/{asset}").status == 200 for asset in assets)
    assert "book.xlsx" not in page


@pytest.mark.parametrize(
    "path",
    [
        "/../server.py",
        "/..%2fserver.py",
        "/%2e%2e/server.py",
        "/..%5cserver.py",
        "/..\\server.py",
        "/static/../server.py",
        "/../static/app.js",
        "/server.py",
        "/app.js%00",
        "/app.js::$DATA",
        "/..",
        "/book.xlsx",
        "/{book}",
    ],
)
def test_nothing_but_the_pages_files_can_be_fetched(client, path):
    book = client.book.as_posix().replace("/", "%2f").replace(" ", "%20")
    answer = client.send("GET", path.format(book=book.encode("ascii", "ignore").decode()))
    assert answer.status == 404


@pytest.mark.parametrize("verb", ["", "exec", "__class__", "../solve", None, 1, ["simulate"], {}])
def test_an_unknown_verb_is_refused(client, verb):
    for name in ("start", "form"):
        assert "no such verb" in client.post(name, KEEP | {"verb": verb}).json()["error"]


@pytest.mark.parametrize("name", ["simulate", "stop_all", "_start", "start/"])
def test_an_unknown_request_is_refused(client, name):
    assert client.post(name, KEEP).status == 404


@pytest.mark.parametrize("verb", VERBS)
def test_no_verb_takes_a_path_or_a_cluster(client, verb):
    path = str(client.book.with_name("other.xlsx"))
    strays = {"book": path, "path": path, "output": path, "force": True, "overwrite": True}
    for name, value in (strays | {"cluster": f"tcp://{client.address.netloc}"}).items():
        assert f"no field {name!r}" in client.run(verb, {name: value})["error"]


@pytest.mark.parametrize(
    ("verb", "name"),
    [("balance", name) for name in ("table", "fixed", "constraints")]
    + [("new_model", name) for name in ("data", "mapping", "imports")],
)
def test_a_path_does_not_stand_for_an_upload(client, verb, name):
    path = str(client.book.with_name("private.csv"))
    others = {"table": upload()} if verb == "balance" else {"model": "cgemini"}
    for value in (path, [path], {"name": path}, {"name": "a.csv", "content": [path]}):
        assert "takes an uploaded file" in client.run(verb, others | {name: value})["error"]


def test_a_choice_that_goes_into_a_file_name_is_one_of_its_list(client):
    for verb, options in (
        ("balance", {"table": upload(), "format": "csv/../../../../out.csv"}),
        ("new_model", {"model": "cgemini", "template": "csv/../../../../out.csv"}),
        ("new_model", {"model": "../cgemini"}),
    ):
        assert "cannot take that value" in client.run(verb, options)["error"]
    assert "error" in client.post("table", {"rows": [[1]], "format": "../out"}).json()


@pytest.mark.parametrize(
    "name",
    [
        "../../../private.csv",
        "..\\..\\..\\out.csv",
        "{folder}/book.xlsx.csv",
        "CON",
        "a\0b.csv",
        "",
        "\ud800.csv",
        pytest.param("x" * 5000 + ".csv", id="long"),
    ],
    ids=ascii,
)
def test_an_uploads_name_is_never_a_path(client, name):
    table = upload(name.format(folder=client.book.parent))
    report = client.run("balance", {"table": table, "format": "csv"})["result"]
    assert report["download"]["name"] == "Balanced.csv"
    assert [sum(row[1:]) for row in report["tables"][0]["rows"]] == pytest.approx([6, 4])


def test_a_bad_upload_is_called_by_its_own_name(client):
    error = client.run("balance", {"table": upload("mine.xlsx", b"PK\3\4 cut short")})["error"]
    assert "mine.xlsx" in error and client.book.parent.name not in error


def test_an_upload_has_a_limit(client, monkeypatch):
    monkeypatch.setattr(fields, "MOST_UPLOAD_BYTES", len(TABLE))
    assert client.run("balance", {"table": upload()})["result"]["ok"]
    assert "larger than" in client.run("balance", {"table": upload(content=TABLE + b"\n")})["error"]


def test_too_long_a_request_is_refused_before_it_is_read(client):
    headers = {"Content-Length": str(guards.MOST_REQUEST_BYTES + 1)}
    assert client.send("POST", "/api/start", headers=headers).status == 413


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"null",
        b"[]",
        b'"simulate"',
        b"\xff\xfe\xfd",
        json.dumps(KEEP).encode()[:-1],
        pytest.param(b"[" * 100_000, id="deep"),
        pytest.param(b'{"job": ' + b"9" * 5000 + b"}", id="long number"),
    ],
)
def test_malformed_json_is_refused(client, body):
    assert client.send("POST", "/api/start", body).status == 400
    assert client.post("hello", {}).json()["title"] == "book.xlsx"


@pytest.mark.parametrize("kind", [None, "text/plain", "application/x-www-form-urlencoded"])
def test_what_a_plain_form_can_send_is_refused(client, kind):
    assert client.post("start", KEEP, {"Content-Type": kind}).status == 415


@pytest.mark.parametrize(
    ("name", "body"),
    [
        ("start", {"verb": "simulate", "options": ["write"]}),
        ("start", {"verb": "simulate", "options": {"changes": "a=5", "write": True}}),
        ("start", {"verb": "simulate", "options": {"changes": [5], "write": True}}),
        ("start", {"verb": "simulate", "options": {"changes": ["a=5"], "write": "no"}}),
        ("start", {"verb": "sensitivity", "options": {"draws": 2.5}}),
        ("start", {"verb": "sensitivity", "options": {"draws": 10**400}}),
        ("start", {"verb": "sensitivity", "options": {"interval": float("nan")}}),
        ("wait", {"job": [1]}),
        ("wait", {"job": 99}),
        ("stop", {}),
        ("table", {"rows": [[{}]], "format": "csv"}),
        ("table", {"rows": [[float("inf")]], "format": "xlsx"}),
    ],
)
def test_a_value_of_the_wrong_kind_is_refused(client, name, body):
    answer = client.post(name, body)
    assert (answer.status, list(answer.json())) == (200, ["error"])
    assert "fault" not in answer.json()["error"]


@pytest.mark.parametrize("value", ["=1+4", "1+4", "len('abcde')"])
def test_a_change_is_never_code_or_a_formula(client, value):
    answer = client.run("simulate", {"changes": [f"a={value}"], "write": True})
    assert "number" in answer["error"]
