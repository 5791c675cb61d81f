"""The seeded bugs. SHOP_BUG switches one on, and a search for its name leads to its code."""

import os

ALL = (
    "blind-resend", "hopeful-lookup", "unread-failure", "no-http-timeout", "no-backoff", "no-retry-after",
    "no-suppression", "unchecked-signature", "last-event-wins", "double-points", "match-by-id",
    "smtp-resend", "unread-refusal", "no-smtp-timeout", "endless-poll", "uncounted-rows",
)
CHOSEN = os.environ.get("SHOP_BUG", "")


def bug(name: str) -> bool:
    assert name in ALL
    return name == CHOSEN
