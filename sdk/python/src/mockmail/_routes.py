"""Calls the routes of one sandbox, and decodes the replies."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

from ._client import Client
from ._errors import MockmailError
from ._wire import decode, to_json, to_segment

__tracebackhide__ = True

T = TypeVar("T")

NO_LIMIT = 2**31 - 1


@dataclass
class _Listed:
    id: str


class Routes:
    def __init__(self, client: Client, id: str) -> None:
        self._client = client
        self._path = f"v1/sandboxes/{to_segment(id)}"

    def _get(self, kind: type[T], path: str) -> T:
        return decode(kind, self._client.json("GET", f"{self._path}/{path}"))

    def _send(self, kind: type[T], method: str, path: str, fields: Mapping[str, object] | None = None) -> T:
        body = None if fields is None else to_json({k: v for k, v in fields.items() if v is not None}).encode()
        return decode(kind, self._client.json(method, f"{self._path}/{path}", body=body))

    def _call(self, method: str, path: str, **query: object) -> bytes:
        return self._client.call(method, f"{self._path}/{path}", query)

    def _list(self, kind: type[T], path: str, query: Mapping[str, object]) -> list[T]:
        _check_filters(query)
        items = self._client.items(f"{self._path}/{path}", {"limit": NO_LIMIT, **query})
        if path == "messages":  # whose list lacks the bodies and links
            return [self._get(kind, f"messages/{to_segment(decode(_Listed, item).id)}") for item in items]
        return [decode(kind, item) for item in items]


def _check_filters(query: Mapping[str, object]) -> None:
    """The server would ignore an empty text, and so match every item. A pattern, a list or bytes would match none."""
    for name, value in query.items():
        if value == "" or isinstance(value, (re.Pattern, bytes, list, tuple, set, frozenset, Mapping)):
            raise MockmailError(f"the filter {name!r} takes a number or a text that is not empty, not {value!r}")
