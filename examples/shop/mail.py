"""A mail, in no vendor's form."""

import os
from typing import NamedTuple

SENDER = "shop@example.com"


class Mail(NamedTuple):
    ref: str  # the shop's own id, by which the vendor can be asked about it
    to: str
    subject: str
    text: str


def new_id() -> str:
    return os.urandom(4).hex()
