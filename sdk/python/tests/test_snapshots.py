"""Saving and restoring, beyond the shared cases."""

import sys

import pytest
from helpers import labels, send

from mockmail import MockmailError, UnmetExpectations


@pytest.fixture
def prepared(mockmail_server):
    with mockmail_server.sandbox({"seed": 7}, label="prepared") as sandbox:
        send(sandbox, "old@example.com")
        yield sandbox


def recipients(sandbox):
    return [mail.to for mail in sandbox.messages()]


def test_restore_brings_the_seed_and_credentials_and_keeps_the_label_and_expectations(mockmail_server, prepared):
    sandbox = mockmail_server.sandbox({
        "expect": [{"name": "for Jo", "messages": {"to": "jo@example.com"}}],
        "vendors": {"surenotify": {"accounts": [{"api_key": "before"}]}},
    }, label="mine")
    sandbox.restore(prepared.snapshot())
    send(sandbox, "joe@example.com")
    assert (sandbox.seed, labels(mockmail_server)[sandbox.id]) == (7, "mine")
    assert recipients(sandbox) == ["joe@example.com", "old@example.com"]
    with pytest.raises(UnmetExpectations, match='"for Jo": got 0'):
        sandbox.close()


def test_a_saved_file_is_private_and_gives_any_number_of_sandboxes(mockmail_server, prepared, tmp_path):
    path = tmp_path / "new folder" / "a.zip"
    prepared.save(path)
    assert sys.platform == "win32" or path.stat().st_mode & 0o777 == 0o600
    for snapshot in [path, str(path), path.read_bytes()]:
        with mockmail_server.sandbox(snapshot=snapshot) as copy:
            send(copy)
            assert recipients(copy) == ["jo@example.com", "old@example.com"]


def test_only_names_a_sandbox_of_the_file(mockmail, prepared):
    with pytest.raises(MockmailError, match="another"):
        mockmail.restore(prepared.snapshot(), only="another")
    mockmail.restore(prepared.snapshot(), only="prepared")
    assert recipients(mockmail) == ["old@example.com"]


def test_a_save_that_fails_leaves_nothing(mockmail, tmp_path):
    (tmp_path / "taken").mkdir()
    with pytest.raises(MockmailError, match="cannot write the snapshot .*taken"):
        mockmail.save(tmp_path / "taken")
    assert [file.name for file in tmp_path.iterdir()] == ["taken"]


def test_a_snapshot_that_is_refused_leaves_no_sandbox(mockmail_server, tmp_path):
    before = labels(mockmail_server)
    for snapshot, cause in [(tmp_path / "a.zip", "cannot read the snapshot .*a.zip"), (b"no zip", "zip"), (b"", "zip")]:
        with pytest.raises(MockmailError, match=cause):
            mockmail_server.sandbox(snapshot=snapshot)
    with pytest.raises(MockmailError, match="either a snapshot or scenarios"):
        mockmail_server.sandbox("outage", snapshot=b"")
    assert labels(mockmail_server) == before
