import base64
import json
import os
import threading
import unittest
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.request import Request, urlopen


def post(path, body, **headers):
    headers["Content-Type"] = "application/json"
    with urlopen(Request(os.environ["MOCKMAIL_URL"] + path, json.dumps(body).encode(), headers)) as reply:
        return json.load(reply)


class Gate(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.reports.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
        self.send_response(204)
        self.end_headers()


class LateBounce(unittest.TestCase):
    def test_the_gate_hears_of_delivery_and_bounce(self):
        app = HTTPServer(("127.0.0.1", 0), Gate)
        app.reports = []
        threading.Thread(target=app.serve_forever, daemon=True).start()
        self.addCleanup(app.server_close)
        self.addCleanup(app.shutdown)

        # A sandbox of its own lets this test run beside others.
        sandbox = post("/_mockmail/v1/sandboxes", {
            "clock": {"frozen": True},
            "vendors": {"sp247": {"gates": {"app": {"url": f"http://127.0.0.1:{app.server_port}/"}}}},
        })
        link = sandbox["credentials"]["sp247"]
        token = base64.b64encode(f"{link['username']}:{link['password']}".encode()).decode()

        post("/email/v1/send", [{
            "fromAddress": "shop@example.com",
            "toAddress": "late-bounce@mockmail.test",
            "data": "Subject: Welcome\r\n\r\nHello\r\n",
            "refId": "order-1",
            "platformId": link["platform_id"],
            "platformPartnerId": link["partner_id"],
            "gateIds": ["app"],
        }], Authorization="Basic " + token)
        post(f"/_mockmail/v1/sandboxes/{sandbox['id']}/clock/advance", {"by": "1m"})

        # The advance has returned, so both reports have been posted.
        self.assertEqual([report["resultCode"] for report in app.reports], [1001, 1511])
