"""JSON over HTTP. mockmail serves all five vendors at one address."""

import json
import os
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from typing import Any
from urllib.parse import urlsplit

from bugs import bug
from errors import Failure, Temporary, Unanswered

TIMEOUT = float(os.environ.get("SHOP_TIMEOUT", 1))


class NotFound(Failure):
    """The reply was 404."""


def fetch(method: str, path: str, body: object = None, headers: dict[str, str] | None = None,
          timeout: float = TIMEOUT) -> str:
    """Make one request, and return the text of a 2xx reply."""
    headers = dict(headers or {})
    if body is not None:
        headers["Content-Type"] = "application/json"
    host = urlsplit(os.environ["MOCKMAIL_URL"]).netloc
    try:
        with closing(HTTPConnection(host, timeout=None if bug("no-http-timeout") else timeout)) as connection:
            connection.request(method, path, None if body is None else json.dumps(body).encode(), headers)
            reply = connection.getresponse()
            text = reply.read().decode()
    except (OSError, HTTPException) as error:
        raise Unanswered(f"{method} got no reply: {error!r}") from error

    if 200 <= reply.status < 300:
        return text
    problem = f"{method} got {reply.status}: {text[:100]!r}"
    if reply.status in (429, 503):
        retry_after = reply.getheader("Retry-After", "")
        raise Temporary(problem, int(retry_after) if retry_after.isdigit() else 0)
    if reply.status >= 500:  # a proxy may have passed the request on before it gave up
        raise Unanswered(problem)
    raise NotFound(problem) if reply.status == 404 else Failure(problem)


def call(method: str, path: str, body: object = None, headers: dict[str, str] | None = None) -> Any:
    """Make one request whose reply is JSON."""
    try:
        return json.loads(fetch(method, path, body, headers))
    except ValueError as error:
        raise Unanswered(f"{method} got a broken reply: {error}") from error
