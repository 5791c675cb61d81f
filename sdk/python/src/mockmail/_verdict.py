"""Takes verdicts. One that cannot be had is an error, and never a pass."""

import re

from . import replies
from ._client import Client
from ._errors import MockmailError
from ._routes import NO_LIMIT
from ._wire import decode, to_json, to_segment

__tracebackhide__ = True


def fetch_verdict(client: Client, id: str) -> replies.Verdict:
    reply = client.json("GET", f"v1/sandboxes/{to_segment(id)}/verdict")
    if not (isinstance(reply.get("passed"), bool) and isinstance(reply.get("checks"), list)):
        raise client.strange_reply(to_json(reply).encode())
    return decode(replies.Verdict, reply)


def unmet_in(verdict: replies.Verdict) -> str | None:
    return None if verdict.passed else (verdict.explanation or "mockmail's expectations are not met").rstrip()


def fetch_evidence(client: Client, id: str) -> str:
    """Returns what a failed test shows. It raises nothing, which would hide the failure."""
    try:
        return client.call("GET", f"v1/sandboxes/{to_segment(id)}/digest").decode(errors="replace").rstrip()
    except MockmailError as error:
        return f"mockmail has no digest: {error}"


def default_is_excused(client: Client, inherited: bool) -> bool:
    """As under `mockmail run --all-sandboxes`, it is if the tests have worked in other sandboxes alone."""
    query = {"limit": NO_LIMIT, "min": 0, "wait": "0s"}  # a wait also gives a list that retention has cut
    requests = [decode(replies.Request, item) for item in client.items("v1/sandboxes/default/requests", query)]
    if any(request.vendor for request in requests):
        return False
    # Other processes may have joined the server, and made sandboxes that have left only this trace.
    return inherited or re.search(rb"(?m)^mockmail_requests_total\{", client.call("GET", "metrics")) is not None


def is_success(error: BaseException | None) -> bool:
    """Reports whether a `with` block has ended in a way that counts as a pass, which sys.exit(0) does."""
    return error is None or isinstance(error, SystemExit) and error.code in (None, 0)
