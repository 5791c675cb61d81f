"""eEvidence certifies invoices. It takes mail by SMTP, and answers questions about it by HTTP."""

import os
import smtplib
import ssl
from contextlib import closing, suppress

import web
from bugs import bug
from errors import Failure, Temporary, Unanswered
from mail import Mail
from retry import retry, send_once

HOST, _, PORT = os.environ["MOCKMAIL_SMTP_ADDR"].rpartition(":")
USER = os.environ["MOCKMAIL_EEVID_EMAIL"]
KEY = os.environ["MOCKMAIL_EEVID_PRIVATE_KEY"]


def send(mail: Mail, copy_to: str) -> None:
    if bug("smtp-resend"):
        retry(lambda: submit(mail, copy_to))
    else:
        send_once(lambda: submit(mail, copy_to), lambda: was_sent(mail))


def submit(mail: Mail, copy_to: str) -> None:
    source = (f"From: {USER}\r\nTo: {mail.to}\r\nCc: {copy_to}\r\nSubject: {mail.subject}\r\n"
              f"X-eEvid-SourceID: {mail.ref}\r\n\r\n{mail.text}\r\n")
    try:
        with closing(connect()) as smtp:
            smtp.starttls(context=ssl.create_default_context(cafile=os.environ["MOCKMAIL_CA_FILE"]))
            smtp.login(USER, os.environ["MOCKMAIL_EEVID_PASSWORD"])
            if bug("unread-refusal"):
                smtp.sendmail(USER, [mail.to, copy_to], source)  # raises only if every recipient is refused
            else:
                expect_ok(smtp.mail(USER))
                expect_ok(smtp.rcpt(mail.to))
                expect_ok(smtp.rcpt(copy_to))
                expect_ok(smtp.data(source))
            with suppress(OSError):  # the mail is accepted, however the goodbye goes
                smtp.quit()
    except smtplib.SMTPResponseException as error:
        problem = f"SMTP got {error.smtp_code} {error.smtp_error!r}"
        raise (Temporary(problem) if error.smtp_code < 500 else Failure(problem)) from error
    except OSError as error:
        raise Unanswered(f"SMTP broke off: {error!r}") from error


def connect() -> smtplib.SMTP:
    if bug("no-smtp-timeout"):
        return smtplib.SMTP(HOST, int(PORT), "shop.example.com")
    return smtplib.SMTP(HOST, int(PORT), "shop.example.com", timeout=web.TIMEOUT)


def expect_ok(reply: tuple[int, bytes]) -> None:
    if reply[0] != 250:
        raise smtplib.SMTPResponseException(*reply)


def was_sent(mail: Mail) -> bool:
    # eEvidence's errors come with the status 200. Only 1.1 means that it has no such mail.
    error = web.call("GET", f"/srv/search/{KEY}/xfield/{mail.ref}").get("error")
    if error and not error.startswith("1.1 "):
        raise Failure(f"eEvidence cannot search: {error}")
    return not error
