"""A sign-up flow. QAS validates the address, Surenotify sends the welcome, and a bounce suppresses the address."""

import hmac
import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any
from urllib.error import HTTPError
from urllib.parse import quote, urlencode
from urllib.request import Request, urlopen

ATTEMPTS = 3


class App:
    def __init__(self, qas_url: str, qas_key: str, surenotify_url: str, surenotify_key: str) -> None:
        self.qas_url, self.qas_key = qas_url, qas_key
        self.surenotify_url, self.surenotify_key = surenotify_url, surenotify_key
        self.suppressed: set[str] = set()

    def sign_up(self, address: str) -> str:
        if address in self.suppressed:
            return "suppressed"
        query = urlencode({"key": self.qas_key, "timeout": 3})
        validity = call(Request(f"{self.qas_url}/v2/validity/{quote(address, safe='')}?{query}"))
        if validity["result"] not in ("verified", "unknown"):
            return "refused"
        mail = {
            "subject": "Welcome",
            "fromAddress": "shop@example.com",
            "content": '<a href="https://shop.example/confirm">Confirm your address</a>',
            "recipients": [{"address": address}],
        }
        headers = {"x-api-key": self.surenotify_key, "Content-Type": "application/json"}
        reply = call(Request(f"{self.surenotify_url}/v1/messages", json.dumps(mail).encode(), headers))
        if reply["failure"]:  # the status is 200 even then
            raise RuntimeError(f"Surenotify refused {reply['failure']}")
        return "welcomed"

    def on_webhook(self, report: dict[str, Any], signature: str) -> int:
        signed = report["mail"]["id"] + report["event"]
        expected = hmac.new(self.surenotify_key.encode(), signed.encode(), "sha256").hexdigest()
        if not hmac.compare_digest(signature.encode(), expected.encode()):
            return 401
        if report["event"] == "bounce":
            self.suppressed.add(report["mail"]["to"])
        return 204


def call(request: Request, attempt: int = 1) -> Any:
    """Tries again only after a 503. After a lost reply the mail may be out, and a retry would send it twice."""
    try:
        with urlopen(request, timeout=5) as reply:
            return json.load(reply)
    except HTTPError as error:
        if error.code != 503 or attempt == ATTEMPTS:
            raise
    time.sleep(0.05 * attempt)
    return call(request, attempt + 1)


def serve_webhooks(app: App) -> ThreadingHTTPServer:
    class Handler(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            report = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            self.send_response(app.on_webhook(report, self.headers.get("X-Surenotify-Signature", "")))
            self.end_headers()

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=lambda: server.serve_forever(poll_interval=0.01), daemon=True).start()
    return server
