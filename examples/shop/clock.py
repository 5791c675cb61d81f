"""The shop's time is mockmail's, so an hour passes in a moment. A real shop would sleep or schedule a job."""

import time

import web

CLOCK = "/_mockmail/v1/sandboxes/default/clock"


def freeze() -> None:
    web.fetch("PUT", CLOCK, {"frozen": True}, timeout=30)


def wait(seconds: int) -> None:
    """Let time pass. When this returns, every webhook that was due has been posted."""
    web.fetch("POST", CLOCK + "/advance", {"by": f"{seconds}s"}, timeout=30)
    time.sleep(0.01)  # keeps a loop that polls from taking a whole core
