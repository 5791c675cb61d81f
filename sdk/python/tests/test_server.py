"""Starting, joining and stopping."""

import json
import os
import socket
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from helpers import fetch, labels, posix_only, send

from mockmail import MockmailError, start


def test_a_server_has_its_addresses_and_keys_until_it_is_closed():
    with start(args=["--smtps-port", "0"]) as server:
        assert server.addresses.http == server.url and server.addresses.smtps
        assert server.ca_cert().startswith("-----BEGIN CERTIFICATE-----")
        assert server.addresses.sftp.rpartition(":")[2] in server.known_hosts()
    with pytest.raises(MockmailError, match="cannot reach mockmail at " + server.url):
        server.sandbox()
    server.close()


def test_sandboxes_inherit_the_variables_scenario_and_that_of_start(monkeypatch):
    monkeypatch.setenv("MOCKMAIL_SCENARIO", "bounce-storm")
    with start({"faults": [{"status": 503, "times": 1}]}) as server:
        for _ in range(2):
            with server.sandbox() as sandbox:
                assert [send(sandbox), send(sandbox)] == [503, 200]
                sandbox.advance("1h")
                assert sandbox.messages()[0].state == "bounced"


def test_a_seed_repeats_the_sandboxes_seeds_also_from_a_scenario():
    def seeds(*scenarios, **options):
        with start(*scenarios, **options) as server:
            return [server.sandbox().seed for _ in range(2)]

    assert seeds(seed=42) == seeds({"seed": 42}) == seeds({"seed": 1}, seed=42) != seeds(seed=43)


def test_a_bad_start_gives_its_cause(monkeypatch):
    with pytest.raises(MockmailError, match="falts"):
        start({"falts": []})
    with pytest.raises(MockmailError, match="exit code 80.*--no-such-flag"):
        start(args=["--no-such-flag"])
    with pytest.raises(MockmailError, match="a list of flags"):
        start(args="--quiet")
    monkeypatch.setenv("MOCKMAIL_SCENARIO", "missing.yaml")
    with pytest.raises(MockmailError, match="did not start.*missing.yaml"):
        start()


@posix_only
@pytest.mark.parametrize("content, mode, cause", [
    ("#!/bin/sh\n", 0o644, "MOCKMAIL_BINARY is .* not an executable file"),
    ("for another processor", 0o755, "cannot run .*Exec format error"),
    ("#!/bin/sh\nexit 3\n", 0o755, r"did not start \(exit code 3\): it printed nothing"),
    ("#!/bin/sh\necho hello; cat\n", 0o755, "did not start .*: hello"),
])
def test_a_bad_binary_gives_its_cause(monkeypatch, tmp_path, content, mode, cause):
    binary = tmp_path / "mockmail"
    binary.write_text(content)
    binary.chmod(mode)
    monkeypatch.setenv("MOCKMAIL_BINARY", str(binary))
    with pytest.raises(MockmailError, match=cause):
        start()


@posix_only
@pytest.mark.parametrize("forks", [False, True])
def test_the_server_dies_with_a_killed_parent(forks):
    script = f"""
import mockmail, os, sys
server = mockmail.start()
if {forks}:
    os.fork()
os.write(1, server.url.encode() + b"\\n")
sys.stdin.read()
"""
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
        url = urlsplit([parent.stdout.readline() for _ in range(1 + forks)][0].decode().strip())
        with socket.create_connection((url.hostname, url.port), timeout=30) as connection:
            connection.sendall(b"GET /_mockmail/health HTTP/1.1\r\nHost: localhost\r\n\r\n")
            parent.kill()
            try:
                while connection.recv(4096):  # a server that lived on would keep it open until the timeout
                    pass
            except ConnectionResetError:
                pass
        with pytest.raises(ConnectionError):
            socket.create_connection((url.hostname, url.port)).close()


@posix_only
def test_a_forked_child_has_its_own_connections_and_cannot_stop_the_server():
    script = """
import mockmail, os
with mockmail.start() as server:
    sandbox = server.sandbox()
    child = os.fork()
    for n in range(100):
        name = f"{child} {n}"
        assert sandbox.add_fault(name=name, status=500).name == name
    if child:
        assert os.waitpid(child, 0)[1] == 0
        print(len(sandbox.faults()))
"""
    assert subprocess.check_output([sys.executable, "-c", script], timeout=60) == b"200\n"


def test_joining_takes_the_token_and_no_proxy_and_stops_nothing(monkeypatch):
    monkeypatch.setenv("MOCKMAIL_TOKEN", "secret")
    with start({"faults": [{"status": 500, "times": 1}]}) as theirs, socket.socket() as dead:
        dead.bind(("127.0.0.1", 0))
        for name in ("HTTP_PROXY", "http_proxy", "ALL_PROXY"):
            monkeypatch.setenv(name, f"http://127.0.0.1:{dead.getsockname()[1]}")
        for name in ("NO_PROXY", "no_proxy"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setenv("MOCKMAIL_URL", theirs.url + "/")
        monkeypatch.setenv("MOCKMAIL_BINARY", "not-needed")

        with start({"clock": {"frozen": False}, "faults": [{"status": 503, "times": 1}]}) as joined:
            with joined.sandbox(label="mine") as sandbox:
                assert (joined.url, labels(theirs)) == (theirs.url, {sandbox.id: "mine"})
                assert sandbox.clock().frozen
                sandbox.set_scenario({})
                assert [send(sandbox) for _ in range(3)] == [503, 500, 200]
        assert [fault.status for fault in theirs.sandbox().faults()] == [500]

        monkeypatch.setenv("MOCKMAIL_TOKEN", "wrong")
        with pytest.raises(MockmailError, match="token") as caught:
            start()
        assert caught.value.status == 401


@pytest.fixture
def relay(mockmail_server, receiver, monkeypatch):
    """Puts the server behind a path prefix. relay.change may alter each JSON reply, and relay.hang_up each request."""
    def answer(request, body):
        assert request.path.startswith("/mail/")
        status, reply = fetch(request.command, mockmail_server.url + request.path.removeprefix("/mail"), body or None)
        request.close_connection = receiver.hang_up
        return status, reply and json.dumps(json.loads(reply, object_hook=receiver.change)).encode()

    receiver.answer, receiver.change, receiver.hang_up = answer, dict, False
    monkeypatch.setenv("MOCKMAIL_URL", receiver.url + "/mail")
    return receiver


def test_a_url_may_have_a_prefix_and_one_connection_serves_all_calls(relay):
    with start() as server, server.sandbox() as sandbox:
        assert sandbox.url == os.environ["MOCKMAIL_URL"]
        assert sandbox.clock().frozen
    assert relay.connections == 1


def test_the_variables_override_a_joined_servers_addresses(relay, mockmail_server, monkeypatch):
    monkeypatch.setenv("MOCKMAIL_SMTP_ADDR", "127.0.0.1:2525")
    with start() as server:
        assert (server.addresses.http, server.addresses.smtp) == (server.url, "127.0.0.1:2525")
        assert server.addresses.sftp == mockmail_server.addresses.sftp


def test_a_connection_that_was_closed_while_idle_is_replaced(relay):
    relay.hang_up = True
    with start() as server, server.sandbox() as sandbox:
        sandbox.add_fault(status=503)
        assert len(sandbox.faults()) == 1


def test_a_newer_servers_fields_are_ignored_and_an_older_ones_gaps_are_named(relay):
    relay.change = lambda fields: {**fields, "novelty": 1}
    with start() as server, server.sandbox() as sandbox:
        assert sandbox.credentials.eevid.users[0].email
        relay.change = lambda fields: {key: value for key, value in fields.items() if key != "speed"}
        with pytest.raises(MockmailError, match="Clock has no 'speed'"):
            sandbox.clock()


@pytest.mark.parametrize("status", [200, 404])
def test_joining_something_else_says_so(monkeypatch, receiver, status):
    receiver.answer = lambda request, body: (status, b"<html>")
    monkeypatch.setenv("MOCKMAIL_URL", receiver.url)
    with pytest.raises(MockmailError, match="as mockmail does: b'<html>'"):
        start()


@pytest.mark.parametrize("url", ["127.0.0.1:8780", "http://127.0.0.1:port"])
def test_a_bad_url_is_named(monkeypatch, url):
    monkeypatch.setenv("MOCKMAIL_URL", url)
    with pytest.raises(MockmailError, match=f"'{url}' is not the URL of a server"):
        start()
