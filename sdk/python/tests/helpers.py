import json
import os
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import pytest

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs fork, signals or a shell")


def fetch(method, url, body=None, headers=()):
    """Returns the status and the body."""
    data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
    request = Request(url, data, {"Content-Type": "application/json", **dict(headers)}, method=method)
    try:
        reply = build_opener(ProxyHandler({})).open(request, timeout=30)
    except HTTPError as error:
        reply = error
    with reply:
        return reply.status, reply.read()


def send(sandbox, to="jo@example.com", subject="Welcome"):
    mail = {"subject": subject, "fromAddress": "shop@example.com", "content": "Hello", "recipients": [{"address": to}]}
    return fetch("POST", sandbox.url + "/v1/messages", mail, {"x-api-key": sandbox.credentials.surenotify.api_key})[0]


def labels(server):
    """Returns the label of each sandbox but the default one, by id."""
    headers = {"Authorization": "Bearer " + os.environ["MOCKMAIL_TOKEN"]} if "MOCKMAIL_TOKEN" in os.environ else {}
    items = json.loads(fetch("GET", server.url + "/_mockmail/v1/sandboxes", headers=headers)[1])["items"]
    return {item["id"]: item.get("label") for item in items if item["id"] != "default"}


class Receiver(ThreadingHTTPServer):
    """Answers with what answer(request, body) gives: a status, a body, and perhaps headers."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.answer = lambda request, body: (200, b"")
        self.connections = 0
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def verify_request(self, request, address):
        self.connections += 1
        return True

    def __exit__(self, *error):
        self.shutdown()
        self.server_close()


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def respond(self):
        status, body, *more = self.server.answer(self, self.rfile.read(int(self.headers.get("Content-Length", 0))))
        self.send_response_only(status)
        for name, value in ({"Content-Length": str(len(body))} | dict(*more)).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    do_GET = do_POST = do_PUT = do_DELETE = respond
