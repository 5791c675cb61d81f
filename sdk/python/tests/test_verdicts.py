"""No way to end a sandbox or a server, and no reply, may turn into a pass."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import fetch, labels, posix_only, send

from mockmail import MockmailError, UnmetExpectations, start

WELCOME = {"expect": [{"name": "a welcome", "messages": {}}]}
UNMET = '"a welcome": got 0, want at least 1'


def send_to_default(server):
    mail = {"subject": "Hi", "fromAddress": "shop@example.com", "content": "Hi", "recipients": [{"address": "j@a.com"}]}
    assert fetch("POST", server.url + "/v1/messages", mail, {"x-api-key": "test-key"})[0] == 200


def test_closing_the_server_judges_the_open_sandboxes_and_stops_it_all_the_same():
    server = start()
    server.sandbox(WELCOME)
    send(server.sandbox({"expect": [{"name": "fine", "messages": {}}]}))
    with pytest.raises(UnmetExpectations, match=UNMET) as caught:
        server.close()
    assert '"fine"' not in str(caught.value)
    with pytest.raises(MockmailError, match="cannot reach"):
        server.sandbox()
    server.close()


def test_the_error_of_a_servers_block_is_not_replaced():
    with pytest.raises(ZeroDivisionError), start() as server:
        server.sandbox(WELCOME)
        1 / 0


def test_a_sandbox_that_was_deleted_by_hand_fails_whichever_is_closed_first():
    server = start()
    first, second = server.sandbox(), server.sandbox(WELCOME)
    for sandbox in (first, second):
        fetch("DELETE", f"{server.url}/_mockmail/v1/sandboxes/{sandbox.id}")
    with pytest.raises(MockmailError, match="no sandbox"):
        first.close()
    with pytest.raises(MockmailError, match=f"sandbox {second.id} cannot be checked"):
        server.close()


def test_the_servers_own_expectations_count_unless_only_other_sandboxes_were_used(monkeypatch):
    with pytest.raises(UnmetExpectations, match=UNMET):
        start(WELCOME).close()
    with start(WELCOME) as server:
        send_to_default(server)
    with pytest.raises(UnmetExpectations, match="got 1, want exactly 0"):
        with start({"expect": [{"messages": {}, "count": 0}]}) as server, server.sandbox():
            send_to_default(server)
    with start(WELCOME) as server:
        monkeypatch.setenv("MOCKMAIL_URL", server.url)
        with start() as worker, worker.sandbox() as sandbox:
            send(sandbox)


def test_expectations_for_a_joined_server_fail_if_no_sandbox_has_had_them(monkeypatch):
    with start() as theirs:
        monkeypatch.setenv("MOCKMAIL_URL", theirs.url)
        with pytest.raises(UnmetExpectations, match="were never checked"):
            start(WELCOME).close()
        start("outage").close()
        assert labels(theirs) == {}


@pytest.mark.parametrize("script, code", [
    (f"start().sandbox({WELCOME})", 1),
    (f"start({WELCOME})", 1),
    (f"with start() as server, server.sandbox({WELCOME}): sys.exit(0)", 1),
    ("start().sandbox('outage')", 0),
])
def test_a_script_that_does_not_close_is_judged(script, code):
    ended = subprocess.run([sys.executable, "-c", "import sys\nfrom mockmail import start\n" + script],
                           capture_output=True, text=True, timeout=60)
    assert (ended.returncode, UNMET in ended.stderr) == (code, code == 1)


@posix_only
def test_a_server_that_has_died_fails_its_sandbox_and_its_own_close():
    server = start()
    sandbox = server.sandbox()
    server._process._child.kill()
    server._process._child.wait()
    for close in (sandbox.close, server.close):
        with pytest.raises(MockmailError, match="cannot reach"):
            close()


@pytest.mark.parametrize("status, media, body", [
    (404, "text/plain", b"Not here"),
    (500, "application/json", b'{"passed":true,"checks":[],"items":[]}'),
    (200, "text/html", b"<p>Sign in"),
    (200, "cut", b'{"passed":true,"checks":[]}'),
    *((200, "application/json", body) for body in [
        b"{}", b"null", b"[]", b'{"passed":"false","checks":[]}', b'{"items":[]}', b'{"items":{}}',
        b'{"items":[],"total":1,"dropped":0}', b'{"items":[null],"total":1,"dropped":0}',
    ]),
])
def test_a_bad_reply_fails_every_call(mockmail_server, receiver, monkeypatch, status, media, body):
    bad_at = None

    def answer(request, content):
        if bad_at is None or not re.search(bad_at, request.path):
            return fetch(request.command, mockmail_server.url + request.path, content or None)
        request.close_connection = media == "cut"
        return status, body, {"Content-Type": media, "Content-Length": str(len(body) + (media == "cut"))}

    receiver.answer = answer
    monkeypatch.setenv("MOCKMAIL_URL", receiver.url)
    server = start()
    sandbox = server.sandbox()
    server.sandbox(WELCOME)
    bad_at = "."
    for call in [
        start, server.sandbox, sandbox.messages, sandbox.findings, sandbox.wait_for_message, sandbox.verdict,
        sandbox.clear_faults, sandbox.reset, sandbox.snapshot, lambda: sandbox.wait_for_requests(1),
        lambda: sandbox.message("1"), lambda: sandbox.raw_message("1"), lambda: sandbox.advance("1s"),
        lambda: sandbox.add_fault(status=503),
    ]:
        with pytest.raises(MockmailError):
            call()
    bad_at = "verdict$"
    for close in (sandbox.close, server.close):
        with pytest.raises(MockmailError) as caught:
            close()
        assert not isinstance(caught.value, UnmetExpectations)


def test_an_empty_list_from_which_retention_has_dropped_is_an_error():
    with start(args=["--max-messages=1"]) as server, server.sandbox() as sandbox:
        send(sandbox, "jo@example.com")
        send(sandbox, "al@example.com")
        with pytest.raises(MockmailError, match="retention has dropped 1"):
            sandbox.messages(to="jo@example.com")
        assert sandbox.messages()[0].to == "al@example.com"


@pytest.mark.parametrize("subject", ["", re.compile("Welcome"), ["a", "b"], b"Welcome"])
def test_a_filter_that_would_be_misread_is_an_error(mockmail, subject):
    for call in (mockmail.messages, mockmail.wait_for_message):
        with pytest.raises(MockmailError, match="the filter 'subject' takes"):
            call(subject=subject)


@pytest.mark.parametrize("workers", [[], ["-n", "2"]], ids=["alone", "xdist"])
def test_pytest_fails_a_test_that_loses_its_verdict(pytester, monkeypatch, workers):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parent))
    pytester.makepyfile(f"""
        from contextlib import suppress
        import pytest
        from helpers import fetch

        welcome = pytest.mark.mockmail({WELCOME})

        @pytest.fixture
        def careless(mockmail):
            yield
            with suppress(Exception):
                mockmail.close()

        @welcome
        def test_a_teardown_swallows_the_error(careless):
            pass

        def test_the_sandbox_is_deleted_and_the_error_caught(mockmail):
            fetch("DELETE", f"{{mockmail.url}}/_mockmail/v1/sandboxes/{{mockmail.id}}")
            with suppress(Exception):
                mockmail.close()

        @welcome
        def test_the_fixture_is_forgotten():
            pass

        def test_a_sandbox_is_left_open(mockmail_server):
            mockmail_server.sandbox({{"expect": [{{"name": "left open", "messages": {{}}}}]}})
    """)
    result = pytester.runpytest_subprocess(*workers, timeout=120)
    result.assert_outcomes(failed=3, passed=1, errors=1)
    for cause in (UNMET, "no sandbox", "does not use the fixture", '"left open": got 0'):
        assert cause in result.stdout.str()


@pytest.mark.parametrize("other_test, errors", [("", 1), ("@pytest.mark.skip\ndef test_other(mockmail): pass", 0)])
def test_pytest_judges_the_servers_scenario_if_no_test_would_inherit_it(pytester, other_test, errors):
    pytester.makefile(".yaml", welcome="expect: [{messages: {}}]")
    pytester.makepyfile("import pytest\ndef test_one(mockmail_server): pass\n" + other_test)
    outcomes = pytester.runpytest_subprocess("--mockmail-scenario=welcome.yaml", timeout=120).parseoutcomes()
    assert (outcomes["passed"], outcomes.get("errors", 0)) == (1, errors)
