"""Everest keeps statistics on the mail that the shop sends."""

import os

import web
from mail import SENDER, Mail
from retry import retry

KEY = os.environ["MOCKMAIL_EVEREST_INTEGRATION_KEY"]


def report_created(mail: Mail) -> None:
    event = {"event": "created", "messageId": mail.ref, "from": SENDER, "to": mail.to, "subject": mail.subject}
    retry(lambda: web.fetch("POST", f"/webhooks/{KEY}", [event]))
