"""The endpoint where Surenotify reports deliveries and bounces."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from bugs import bug
from store import Store
from vendors import surenotify


def receive(store: Store, report: Any, signature: str) -> int:
    """Act on one report, and return the status of the reply."""
    if not surenotify.is_genuine(report, signature) and not bug("unchecked-signature"):
        return 401
    # A report can come before the reply to the send, so only our own reference is sure to be known.
    ref = report["mail"]["variables"].get("ref")
    if bug("match-by-id"):
        ref = store.refs.get(report["mail"]["id"])
    if ref not in store.recipients:
        return 204  # another app's mail
    if report["event"] == "delivery":
        store.delivered(ref)
    elif report["event"] == "bounce":
        store.bounced(ref)
    return 204


def listen(store: Store) -> str:
    """Serve on a free port until the shop ends, and return the URL."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            report = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            self.send_response_only(receive(store, report, self.headers.get("X-Surenotify-Signature", "")))
            self.end_headers()

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return f"http://127.0.0.1:{server.server_port}/surenotify"
