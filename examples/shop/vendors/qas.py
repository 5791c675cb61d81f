"""Experian QAS says whether one address can get mail."""

import os
from urllib.parse import quote

import web
from retry import retry

KEY = os.environ["MOCKMAIL_QAS_KEY"]
USABLE = ("verified", "unknown")


def is_usable(address: str) -> bool:
    result = retry(lambda: str(web.call("GET", f"/v2/validity/{quote(address)}?timeout=3&key={KEY}")["result"]))
    return result in USABLE
