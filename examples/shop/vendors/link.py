"""LINK Mobility sends receipts and newsletters."""

import base64
import os

import web
from bugs import bug
from mail import SENDER, Mail
from retry import retry, send_once

LOGIN = f"{os.environ['MOCKMAIL_SP247_USERNAME']}:{os.environ['MOCKMAIL_SP247_PASSWORD']}"
AUTH = {"Authorization": "Basic " + base64.b64encode(LOGIN.encode()).decode()}
PLATFORM = os.environ["MOCKMAIL_SP247_PLATFORM_ID"]
PARTNER = os.environ["MOCKMAIL_SP247_PARTNER_ID"]


def send(mail: Mail) -> None:
    if bug("blind-resend"):
        retry(lambda: post(mail))
    else:
        send_once(lambda: post(mail), lambda: was_sent(mail))


def post(mail: Mail) -> None:
    web.call("POST", "/email/v1/send", [{
        "fromAddress": SENDER,
        "toAddress": mail.to,
        "data": f"Subject: {mail.subject}\r\n\r\n{mail.text}\r\n",
        "refId": mail.ref,
        "platformId": PLATFORM,
        "platformPartnerId": PARTNER,
        "gateIds": [],
    }], AUTH)


def was_sent(mail: Mail) -> bool:
    try:
        web.call("GET", f"/email/v1/platform/{PLATFORM}/partner/{PARTNER}/ref/{mail.ref}", headers=AUTH)
    except web.NotFound:
        return False
    return True
