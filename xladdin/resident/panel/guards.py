"""Who may talk to the panel, and what its page may load. Any web page can aim at 127.0.0.1."""

from __future__ import annotations

import hmac
import secrets

from flask import Request

KEY_HEADER = "X-Panel-Key"
MOST_UPLOAD_BYTES = 32 * 2**20
MOST_REQUEST_BYTES = 48 * 2**20
"""Files travel in base 64, which adds a third."""

# The chart library adds an empty <style> element and fills it by script: this is its hash.
_EMPTY = "'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='"
_POLICY = (
    "default-src 'none'",
    "script-src 'self'",
    f"style-src 'self' {_EMPTY}",
    "img-src 'self' data: blob:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
)
HEADERS = {
    "Content-Security-Policy": "; ".join(_POLICY),
    "X-Frame-Options": "DENY",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    def __init__(self, port: int) -> None:
        self.host, self.origin = f"127.0.0.1:{port}", f"http://127.0.0.1:{port}"
        self.key = secrets.token_urlsafe(32)

    def refusal(self, request: Request) -> tuple[str, int] | None:
        """A reason and an HTTP status. A POST that passes is the user's own."""
        origin = request.headers.get("Origin")
        if request.headers.get("Host") != self.host:
            return "The panel answers only at its own address.", 403
        if origin != self.origin and (origin is not None or request.method == "POST"):
            return "The panel answers only its own page.", 403
        if request.method in ("GET", "HEAD"):
            return None
        if request.method != "POST":
            return "The panel takes only GET and POST.", 405
        given = request.headers.get(KEY_HEADER, "")
        if not hmac.compare_digest(given.encode(), self.key.encode()):
            return "This page does not have the panel's key. Open the panel again.", 403
        return None
