"""What the panel's page asks of its server, without a browser."""

import json
from http.client import HTTPConnection
from urllib.parse import parse_qs, urlsplit


class PanelClient:
    def __init__(self, address):
        parts = urlsplit(address)
        assert parts.hostname == "127.0.0.1"
        fragment = parse_qs(parts.fragment)
        self.port, self.key, self.view = (
            parts.port,
            fragment["key"][0],
            fragment.get("view", [""])[0],
        )

    def post(self, name, **body):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=300)
        headers = {"X-Panel-Key": self.key, "Origin": f"http://127.0.0.1:{self.port}"}
        headers["Content-Type"] = "application/json"
        try:
            connection.request("POST", f"/api/{name}", json.dumps(body), headers)
            return json.load(connection.getresponse())
        finally:
            connection.close()

    def job(self, verb, **options):
        answer = self.post("start", verb=verb, options=options)
        while "job" in answer:
            answer = self.post("wait", job=answer["job"])
        return answer

    def has_ended(self):
        try:
            self.post("hello")
        except OSError:
            return True
        return False
