"""Surenotify sends the mail about accounts, and reports its fate by webhook."""

import hmac
import os
from typing import Any
from urllib.parse import urlencode

import web
from bugs import bug
from errors import Failure
from mail import SENDER, Mail
from retry import retry

KEY = os.environ["MOCKMAIL_SURENOTIFY_API_KEY"]
AUTH = {"x-api-key": KEY}
DELIVERY, BOUNCE = 3, 6


def subscribe(url: str) -> None:
    for kind in DELIVERY, BOUNCE:
        retry(lambda: web.fetch("POST", "/v1/webhooks", {"type": kind, "url": url}, AUTH))


def send(mail: Mail) -> str:
    """Make one attempt, and return Surenotify's id for the mail."""
    reply = web.call("POST", "/v1/messages", {
        "fromAddress": SENDER,
        "subject": mail.subject,
        "content": mail.text,
        "recipients": [{"address": mail.to, "variables": {"ref": mail.ref}}],
    }, AUTH)
    # The status is 200 even if nobody gets the mail.
    if reply["failure"] and not bug("unread-failure"):
        raise Failure(f"Surenotify refused {reply['failure']}")
    return next((str(accepted["id"]) for accepted in reply["success"]), "")


def was_sent(mail: Mail) -> bool:
    reply = web.call("GET", "/v1/events?" + urlencode({"recipient": mail.to, "status": "accept"}), headers=AUTH)
    return any(event["mail"]["variables"].get("ref") == mail.ref for event in reply["logs"])


def is_genuine(report: Any, signature: str) -> bool:
    signed = report["mail"]["id"] + report["event"]
    return hmac.compare_digest(hmac.new(KEY.encode(), signed.encode(), "sha256").hexdigest(), signature)
