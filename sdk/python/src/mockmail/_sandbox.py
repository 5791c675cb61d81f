"""A sandbox, which is what a test works with."""

import sys
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from types import TracebackType
from typing import Literal, TypeAlias
from unittest import SkipTest

from . import _snapshot, inputs, replies
from ._calls import Calls
from ._client import Client
from ._errors import MockmailError, UnmetExpectations
from ._scenario import Scenario
from ._verdict import fetch_evidence, fetch_verdict, is_success, unmet_in
from ._wire import decode, to_segment

__tracebackhide__ = True

Folder: TypeAlias = Literal["incoming", "outgoing"]


class Sandbox(Calls):
    """One test's credentials, clock, faults and data. Server.sandbox() makes one. Any thread may call it."""

    def __init__(self, client: Client, info: replies.SandboxInfo, addresses: replies.Addresses,
                 scenario_body: Callable[[tuple[Scenario, ...]], bytes], on_delete: Callable[[str], None]) -> None:
        super().__init__(client, info.id)
        self._addresses = addresses
        self._scenario_body = scenario_body
        self._on_delete = on_delete
        self._closed = False
        self._had_scenario = False
        self._missing_verdict: MockmailError | None = None
        self._refresh(info)

    def __repr__(self) -> str:
        return f"<mockmail sandbox {self.id} at {self.url}>"

    @property
    def id(self) -> str:
        return self._info.id

    @property
    def url(self) -> str:
        """The base URL of every vendor's HTTP API. It is the server's: the credentials choose the sandbox."""
        return self._client.url

    @property
    def addresses(self) -> replies.Addresses:
        """Where the server listens for HTTP, HTTPS, SFTP and SMTP."""
        return self._addresses

    @property
    def credentials(self) -> replies.Credentials:
        """Those of each vendor's first account."""
        return self._info.credentials

    @property
    def seed(self) -> int:
        return self._info.seed

    def clock(self) -> replies.Clock:
        return self._get(replies.Clock, "clock")

    def advance(self, by: str | timedelta) -> replies.Clock:
        """Moves the clock on, as by "1m". Returns when all that was due has happened, webhooks included."""
        return self._send(replies.Clock, "POST", "clock/advance", {"by": by})

    def advance_to_next(self) -> replies.Clock:
        """Advances as far as the next step, retry or job, or the edge of a phase or window."""
        return self._send(replies.Clock, "POST", "clock/advance", {"to_next": True})

    def set_clock(self, *, now: str | datetime | None = None, frozen: bool | None = None,
                  speed: float | None = None) -> replies.Clock:
        """Sets, freezes, thaws or speeds up the clock. A time without a zone is in UTC."""
        return self._send(replies.Clock, "PUT", "clock", {"now": now, "frozen": frozen, "speed": speed})

    def reset(self, *, keep: Literal["webhooks"] | None = None) -> None:
        """Goes back to the scenario's start, and cancels all that is pending.

        keep="webhooks" keeps those that the app or the test has registered.
        """
        self._refresh(decode(replies.SandboxInfo, self._client.json("POST", f"{self._path}/reset", {"keep": keep})))

    def set_scenario(self, *scenarios: Scenario) -> None:
        """Replaces the sandbox's own scenario, and keeps its state. The clock is frozen unless it says otherwise."""
        reply = self._client.json("PUT", f"{self._path}/scenario", body=self._scenario_body(scenarios))
        self._refresh(decode(replies.SandboxInfo, reply))

    def snapshot(self) -> bytes:
        """Returns the whole sandbox as a zip file, which holds its mail and credentials."""
        return self._call("GET", "snapshot")

    def save(self, path: _snapshot.File) -> None:
        """Writes a snapshot to a file that only its owner can read, and makes the folders that are missing."""
        _snapshot.write(path, self.snapshot())

    def restore(self, snapshot: bytes | _snapshot.File, *, only: str | None = None) -> None:
        """Replaces the state and the scenario with a snapshot's. The id, the label and the expectations stay.

        Of a file with several sandboxes, only names one by its id or label.
        """
        reply = self._client.json("PUT", f"{self._path}/snapshot", {"only": only}, _snapshot.read(snapshot),
                                  "application/zip")
        self._refresh(decode(replies.SandboxInfo, reply))

    def remove_fault(self, id: str) -> None:
        self._call("DELETE", f"faults/{to_segment(id)}")

    def clear_faults(self) -> None:
        self._call("DELETE", "faults")

    def remove_mailbox(self, id: str) -> None:
        self._call("DELETE", f"mailboxes/{to_segment(id)}")

    def clear_mailboxes(self) -> None:
        self._call("DELETE", "mailboxes")

    def message(self, id: str) -> replies.MessageDetail:
        return self._get(replies.MessageDetail, f"messages/{to_segment(id)}")

    def raw_message(self, id: str) -> bytes:
        """Returns a message's MIME source."""
        return self._call("GET", f"messages/{to_segment(id)}/raw")

    def attachment(self, id: str, index: int) -> bytes:
        """Returns the content of message(id).attachments[index]."""
        return self._call("GET", f"messages/{to_segment(id)}/attachments/{to_segment(index)}")

    def step(self, id: str, step: inputs.StepInput) -> replies.MessageDetail:
        """Makes a step such as {"do": "open"} happen to a message now."""
        return self._send(replies.MessageDetail, "POST", f"messages/{to_segment(id)}/steps", step)

    def resend_callback(self, id: int) -> replies.Callback:
        return self._send(replies.Callback, "POST", f"callbacks/{to_segment(id)}/resend")

    def qas_file(self, folder: Folder, name: str, *, account: str | None = None) -> bytes:
        return self._call("GET", _qas_path(folder, name), account=account)

    def put_qas_file(self, folder: Folder, name: str, data: bytes | str, *,
                     account: str | None = None) -> replies.QasFile:
        """Uploads a file as an SFTP client would. Text is written as UTF-8."""
        reply = self._client.json("PUT", f"{self._path}/{_qas_path(folder, name)}", {"account": account},
                                  data.encode() if isinstance(data, str) else data, "application/octet-stream")
        return decode(replies.QasFile, reply)

    def delete_qas_file(self, folder: Folder, name: str, *, account: str | None = None) -> None:
        self._call("DELETE", _qas_path(folder, name), account=account)

    def everest_quality(self) -> replies.EverestQuality:
        """Sums up what is missing or mistyped in the events that Everest got."""
        return self._get(replies.EverestQuality, "everest/quality")

    def verdict(self) -> replies.Verdict:
        """Says whether the scenario's expectations are met so far."""
        return fetch_verdict(self._client, self.id)

    def digest(self) -> str:
        """Returns the seed, the clock, the findings and the last requests, as text for people."""
        return self._call("GET", "digest").decode()

    def close(self) -> None:
        """Deletes the sandbox. Raises UnmetExpectations, or MockmailError if the expectations cannot be checked."""
        if self._closed:
            return
        try:
            if unmet := self._unmet():
                raise UnmetExpectations(f"{unmet}\n\n{self._evidence()}")
        finally:
            self._delete()

    def __enter__(self) -> "Sandbox":
        return self

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None,
                 traceback: TracebackType | None) -> None:
        if is_success(error):
            self.close()
            return
        skipped = _is_skip(error)
        if isinstance(error, Exception) and not skipped and (evidence := self._evidence()):
            if sys.version_info >= (3, 11):
                error.add_note(evidence)
            else:
                print(evidence, file=sys.stderr)
        with suppress(MockmailError):  # the block's own error says more
            self._delete(excused=skipped)

    def _refresh(self, info: replies.SandboxInfo) -> None:
        self._info = info
        self._had_scenario |= any(name != "frozen" for name in info.scenarios)

    # The end of a test has three parts. close() runs them together, and the pytest plugin in pytest's phases.

    def _unmet(self) -> str | None:
        if self._missing_verdict:  # the test has caught this error, and still nobody knows the verdict
            raise self._missing_verdict
        try:
            return None if self._closed else unmet_in(self.verdict())
        except MockmailError as error:
            self._missing_verdict = error
            raise

    def _evidence(self) -> str:
        return "" if self._closed else fetch_evidence(self._client, self.id)

    def _delete(self, excused: bool = False) -> None:
        if self._closed:
            return
        self._closed = True
        self._on_delete(self.id)
        self._client.call("DELETE", self._path, {"skipped": "true"} if excused else {})


def _is_skip(error: BaseException | None) -> bool:
    pytest = sys.modules.get("pytest")
    return isinstance(error, SkipTest) or pytest is not None and isinstance(error, pytest.skip.Exception)


def _qas_path(folder: str, name: str) -> str:
    return f"qas/files/{to_segment(folder)}/{to_segment(name)}"
