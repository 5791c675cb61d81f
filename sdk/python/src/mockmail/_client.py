"""HTTP to the control API, over kept connections and never through a proxy."""

import json
import os
import weakref
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from ._errors import MockmailError, WaitTimeout
from ._wire import to_query

__tracebackhide__ = True

CONNECT_SECONDS = 10
REPLY_SECONDS = 330  # the server ends a wait after five minutes at the latest


class Reply(NamedTuple):
    status: int
    media: str
    body: bytes


class Client:
    """Any number of threads may call it at once. Each call has a connection to itself."""

    def __init__(self, url: str, token: str | None) -> None:
        self.url = url.rstrip("/")
        try:
            parts = urlsplit(self.url)
            if parts.scheme not in ("http", "https") or not parts.hostname:
                raise ValueError("it must start with http:// or https:// and a host")
            self._secure = parts.scheme == "https"
            self._address = (parts.hostname, parts.port or (443 if self._secure else 80))
        except ValueError as error:
            raise MockmailError(f"{url!r} is not the URL of a server: {error}") from None
        self._root = parts.path + "/_mockmail/"
        self._headers = {"Authorization": f"Bearer {token}"} if token else {}
        self._idle: deque[HTTPConnection] = deque()
        _clients.add(self)

    def call(self, method: str, path: str, query: Mapping[str, object] | None = None) -> bytes:
        """Returns a file, or the empty reply to a DELETE."""
        reply = self._fetch(method, path, query, None, self._headers)
        # No file comes with these types, not even an attachment that is HTML or JSON.
        if reply.body if method == "DELETE" else reply.media in ("text/html", "application/json"):
            raise self.strange_reply(reply.body)
        return reply.body

    def json(self, method: str, path: str, query: Mapping[str, object] | None = None, body: bytes | None = None,
             content_type: str = "application/json") -> dict[str, Any]:
        headers = self._headers if body is None else {**self._headers, "Content-Type": content_type}
        reply = self._fetch(method, path, query, body, headers)
        with suppress(ValueError):
            if isinstance(fields := json.loads(reply.body), dict) and fields:
                return fields
        raise self.strange_reply(reply.body)

    def items(self, path: str, query: Mapping[str, Any] | None = None) -> list[Any]:
        """Returns a list's items. It refuses one that is cut, and unless it waits, one emptied by retention."""
        query = query or {}
        page = self.json("GET", path, query)
        items, total, dropped = page.get("items"), page.get("total"), page.get("dropped")
        if not (isinstance(items, list) and isinstance(total, int) and isinstance(dropped, int)
                and len(items) == min(total, query.get("limit", total)) and total >= (query.get("min") or 0)):
            raise self.strange_reply(json.dumps(page).encode())
        if not total and dropped and "wait" not in query:
            raise MockmailError(f"no items match, but retention has dropped {dropped} that might have: "
                                "raise --max-messages or --max-journal")
        return items

    def strange_reply(self, body: bytes) -> MockmailError:
        """A test could take such a reply for an empty result."""
        return MockmailError(f"{self.url} does not answer as mockmail does: {body[:200]!r}")

    def close(self) -> None:
        while connection := self._take_idle():
            connection.close()

    def _fetch(self, method: str, path: str, query: Mapping[str, object] | None, body: bytes | None,
               headers: dict[str, str]) -> Reply:
        target = f"{self._root}{path}?{to_query(query or {})}".removesuffix("?")
        try:
            reply = self._exchange(method, target, body, headers)
        except (OSError, HTTPException) as error:
            raise MockmailError(f"cannot reach mockmail at {self.url}: {error}") from None
        if reply.status >= 300:
            raise self._refusal(reply.status, reply.body)
        return reply

    def _exchange(self, method: str, target: str, body: bytes | None, headers: dict[str, str]) -> Reply:
        while True:
            kept = self._take_idle()
            connection = kept or self._connect()
            reply = None
            try:
                connection.request(method, target, body, headers)
                reply = connection.getresponse()
                content = reply.read()
            except BaseException as error:
                connection.close()
                if kept and reply is None and isinstance(error, OSError) and not isinstance(error, TimeoutError):
                    continue  # the server had closed it while it was idle
                raise
            if not reply.will_close:
                self._idle.append(connection)
            return Reply(reply.status, reply.headers.get_content_type(), content)

    def _take_idle(self) -> HTTPConnection | None:
        try:
            return self._idle.pop()
        except IndexError:
            return None

    def _connect(self) -> HTTPConnection:
        kind: type[HTTPConnection] = HTTPSConnection if self._secure else HTTPConnection
        connection = kind(*self._address, timeout=CONNECT_SECONDS)
        connection.connect()
        connection.sock.settimeout(REPLY_SECONDS)
        return connection

    def _refusal(self, status: int, reply: bytes) -> MockmailError:
        try:
            problem = json.loads(reply)
            message = problem.get("explanation") or problem["detail"]
        except (ValueError, KeyError, AttributeError):
            return MockmailError(f"{self.url} answered {status}, and not as mockmail does: {reply[:200]!r}", status)
        return (WaitTimeout if status == 408 else MockmailError)(message, status)


_clients: weakref.WeakSet[Client] = weakref.WeakSet()


def _drop_connections() -> None:
    """A forked child that used its parent's connections would read the parent's replies."""
    for client in _clients:
        client.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_drop_connections)
