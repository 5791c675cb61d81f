"""HTTP to the control API, over kept connections and never through a proxy."""

import json
import os
import weakref
from collections import deque
from collections.abc import Mapping
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import Any
from urllib.parse import urlsplit

from ._errors import MockmailError, WaitTimeout
from ._wire import to_query

__tracebackhide__ = True

CONNECT_SECONDS = 10
REPLY_SECONDS = 330  # the server ends a wait after five minutes at the latest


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

    def call(self, method: str, path: str, query: Mapping[str, object] | None = None, body: bytes | None = None,
             content_type: str = "application/json") -> bytes:
        target = f"{self._root}{path}?{to_query(query or {})}".removesuffix("?")
        headers = self._headers if body is None else {**self._headers, "Content-Type": content_type}
        try:
            status, reply = self._exchange(method, target, body, headers)
        except (OSError, HTTPException) as error:
            raise MockmailError(f"cannot reach mockmail at {self.url}: {error}") from None
        if status >= 300:
            raise self._refusal(status, reply)
        return reply

    def json(self, method: str, path: str, query: Mapping[str, object] | None = None, body: bytes | None = None,
             content_type: str = "application/json") -> Any:
        reply = self.call(method, path, query, body, content_type)
        try:
            return json.loads(reply)
        except ValueError:
            raise MockmailError(f"{self.url} does not answer as mockmail does: {reply[:200]!r}") from None

    def close(self) -> None:
        while connection := self._take_idle():
            connection.close()

    def _exchange(self, method: str, target: str, body: bytes | None, headers: dict[str, str]) -> tuple[int, bytes]:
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
            return reply.status, content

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
