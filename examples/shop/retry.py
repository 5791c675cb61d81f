"""Trying again, without sending any mail twice."""

from collections.abc import Callable
from typing import TypeVar

import clock
from bugs import bug
from errors import Failure, Temporary, Unanswered

T = TypeVar("T")


def retry(call: Callable[[], T]) -> T:
    """Repeat a call that is safe to repeat, with growing pauses in seconds."""
    pauses = [1, 5, 30]
    if bug("no-backoff"):
        pauses = [0] * 100
    while True:
        try:
            return call()
        except Temporary as failure:
            if not pauses:
                raise Failure(f"giving up: {failure}") from failure
            pause = pauses.pop(0)
            if not bug("no-retry-after"):
                pause = max(pause, failure.retry_after)
            if pause:
                clock.wait(pause)


def send_once(send: Callable[[], None], was_sent: Callable[[], bool]) -> None:
    """Repeat a send. If a reply was lost, first ask the vendor whether it has the mail."""
    in_doubt = False

    def vendor_has_it() -> bool:
        try:
            return retry(was_sent)
        except Failure:
            if bug("hopeful-lookup"):
                return False
            raise

    def attempt() -> None:
        nonlocal in_doubt
        if in_doubt and vendor_has_it():
            return
        in_doubt = False
        try:
            send()
        except Unanswered:
            in_doubt = True
            raise

    retry(attempt)
