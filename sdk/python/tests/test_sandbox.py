"""What is Python's own about a sandbox. The shared cases have the rest."""

import dataclasses
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta, timezone
from pathlib import Path

import pytest
from freezegun import freeze_time
from helpers import labels, send

from mockmail import MockmailError, UnmetExpectations, WaitTimeout, start

ONE_MAIL = {"expect": [{"name": "one welcome", "messages": {}, "count": 1}]}


def test_times_and_durations_are_pythons_own(mockmail_server):
    begin = datetime(2030, 1, 1, 9, tzinfo=timezone(timedelta(hours=2)))
    with mockmail_server.sandbox({"clock": {"start": begin}}) as sandbox:
        by = timedelta(days=40, microseconds=1500)
        assert sandbox.advance(by).now == begin + by
        assert sandbox.set_clock(now=begin + 2 * by).now == begin + 2 * by
        sandbox.add_fault(status=503, from_=timedelta(minutes=1), until=begin + 3 * by)
        assert send(sandbox) == 200
        sandbox.advance("1m")
        assert send(sandbox) == 503
        with pytest.raises(WaitTimeout, match="Waited 20ms"):
            sandbox.wait_for_message(from_="nobody@example.com", timeout=timedelta(milliseconds=20))


@pytest.mark.mockmail(clock={"start": "2030-01-01T00:00:00.123456001Z"})
def test_the_clock_can_be_set_to_a_time_that_it_gave_in_nanoseconds(mockmail):
    send(mockmail)
    mockmail.set_clock(now=mockmail.clock().next)
    assert mockmail.messages()[0].state == "delivered"


def test_replies_are_frozen(mockmail):
    with pytest.raises(dataclasses.FrozenInstanceError):
        mockmail.credentials.surenotify.api_key = "other"


def test_a_mistyped_key_is_refused(mockmail):
    with pytest.raises(TypeError, match="subjct"):
        mockmail.messages(subjct="Welcome")
    with pytest.raises(MockmailError, match="reqests") as caught:
        mockmail.add_fault(rate_limit={"per": "1s", "reqests": 1})
    assert caught.value.status == 400


def test_an_empty_id_does_not_mean_all(mockmail):
    mockmail.add_fault(status=503)
    with pytest.raises(MockmailError, match="not an id"):
        mockmail.remove_fault("")
    assert len(mockmail.faults()) == 1


def test_a_scenario_has_four_forms_that_lie_over_each_other(mockmail_server, tmp_path):
    file = tmp_path / "a, b.yaml"
    file.write_text("faults: [{name: file ü, status: 500}]", encoding="utf-16")
    layers = ["bounce-storm", file, "faults: [{name: text, status: 501}]", {"faults": [{"name": "😀", "status": 502}]}]
    with mockmail_server.sandbox(*layers) as sandbox:
        assert {fault.name for fault in sandbox.faults()} == {"file ü", "text", "😀"}
        assert sandbox.mailboxes()
        assert send(sandbox) == 502


def test_a_new_scenario_renews_the_credentials_and_stays_frozen(mockmail):
    mockmail.set_scenario({"seed": 7, "vendors": {"surenotify": {"api_key": "key-" + mockmail.id}}})
    assert (mockmail.seed, mockmail.credentials.surenotify.api_key) == (7, "key-" + mockmail.id)
    assert mockmail.clock().frozen


@pytest.mark.parametrize("scenario, cause", [
    ("outag", "no shipped scenario is called 'outag'; there are .*outage"),
    ("signup.yaml", "For a file, give a pathlib.Path"),
    (Path("missing.yaml"), "cannot read the scenario .*missing.yaml: No such file"),
    ("seed: 1\nfalts: []", 'scenario:2:1: .*"faults"'),
    ({"seed": {1}}, "has no form in JSON"),
    (["outage"], "a scenario is a dict"),
])
def test_a_bad_scenario_gives_its_cause(mockmail_server, scenario, cause):
    with pytest.raises(MockmailError, match=cause):
        mockmail_server.sandbox(scenario)


def test_a_long_label_is_cut_at_a_characters_edge(mockmail_server):
    with mockmail_server.sandbox(label="a&b=" + "€" * 100) as sandbox:
        assert labels(mockmail_server)[sandbox.id] == "a&b=" + "€" * 65


def test_close_judges_and_deletes_once(mockmail_server):
    with pytest.raises(UnmetExpectations, match=r"(?s)one welcome.*seed \d+"):
        with mockmail_server.sandbox(ONE_MAIL) as sandbox:
            pass
    assert sandbox.id not in labels(mockmail_server)
    sandbox.close()


def test_a_blocks_own_error_wins_and_gets_the_digest(mockmail_server, capsys):
    with pytest.raises(ZeroDivisionError) as caught:
        with mockmail_server.sandbox(ONE_MAIL) as sandbox:
            1 / 0
    shown = caught.value.__notes__[0] if sys.version_info >= (3, 11) else capsys.readouterr().err
    assert f"seed {sandbox.seed}" in shown
    assert sandbox.id not in labels(mockmail_server)


def test_a_webhook_handler_can_call_while_an_advance_waits(mockmail, receiver):
    states = []
    receiver.answer = lambda request, body: (states.append(mockmail.messages()[0].state), (200, b""))[1]
    mockmail.add_webhook(vendor="surenotify", url=receiver.url, events=["bounce"])
    send(mockmail, "late-bounce@mockmail.test")
    assert mockmail.advance("1m").pending is None
    assert states == ["bounced"]


def test_threads_get_their_own_replies(mockmail):
    names = [str(n) for n in range(200)]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda name: mockmail.add_fault(name=name, status=500).name, names)) == names


def test_patched_time_does_not_matter(mockmail):
    real = mockmail.clock().now
    with freeze_time("2001-01-01"), start() as server, server.sandbox() as sandbox:
        assert sandbox.clock().now >= real
        assert sandbox.set_clock(now=datetime.now(timezone.utc)).now.year == 2001
        with pytest.raises(WaitTimeout):
            sandbox.wait_for_message(timeout="20ms")
