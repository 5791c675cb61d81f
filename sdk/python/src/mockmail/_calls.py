# Written by generate.py from /_mockmail/openapi.json. Do not edit.
"""The methods of a sandbox that take filters or a rule as keyword arguments."""

from datetime import datetime, timedelta
from typing import Any, Literal

from . import inputs, replies
from ._routes import Routes

__tracebackhide__ = True


_MessagesStep = Literal[
    "defer", "deliver", "bounce", "open", "click", "complain", "unsubscribe", "reply", "notice", "expire",
]


_EverestEventsEvent = Literal[
    "created", "delivered", "deferred", "filtered", "bounced", "read", "click", "unsubscribed", "complained",
]


_MailboxesValidity = Literal[
    "verified", "disposable", "unreachable", "illegitimate", "undeliverable", "unknown",
]


class Calls(Routes):
    def faults(
        self,
        *,
        vendor: Literal["surenotify", "sp247", "eevid", "qas", "everest"] | None = None,
        name: str | None = None,
        phase: str | None = None,
    ) -> list[replies.Fault]:
        """The faults, with their hit counts. The newest is first.

        vendor: The vendor.
        name: Its name.
        phase: Its phase.
        """
        given = {
            "vendor": vendor,
            "name": name,
            "phase": phase,
        }
        return self._list(replies.Fault, "faults", given)

    def mailboxes(
        self,
        *,
        vendor: Literal["surenotify", "sp247", "eevid", "qas", "everest"] | None = None,
        name: str | None = None,
        phase: str | None = None,
    ) -> list[replies.Mailbox]:
        """The mailboxes, with their hit counts. The newest is first.

        vendor: The vendor.
        name: Its name.
        phase: Its phase.
        """
        given = {
            "vendor": vendor,
            "name": name,
            "phase": phase,
        }
        return self._list(replies.Mailbox, "mailboxes", given)

    def messages(
        self,
        *,
        vendor: Literal["surenotify", "sp247", "eevid", "qas", "everest"] | None = None,
        state: Literal["queued", "deferred", "delivered", "bounced", "expired"] | None = None,
        step: _MessagesStep | None = None,
        rule: str | None = None,
        ref: str | None = None,
        account: str | None = None,
        to: str | None = None,
        from_: str | None = None,
        subject: str | None = None,
        body: str | None = None,
        q: str | None = None,
    ) -> list[replies.MessageDetail]:
        """The messages of all vendors. The newest is first.

        vendor: The vendor.
        state: The state.
        step: A step that has happened to it.
        rule: The name or id of the mailbox that decided it.
        ref: The sender's own id.
        account: The account.
        to: The recipient, or a glob.
        from_: The sender, or a glob.
        subject: Part of the subject.
        body: Part of the text that a reader sees, of the text or HTML as written, or of a link's target.
        q: Part of the subject, an address, the id or the ref.
        """
        given = {
            "vendor": vendor,
            "state": state,
            "step": step,
            "rule": rule,
            "ref": ref,
            "account": account,
            "to": to,
            "from": from_,
            "subject": subject,
            "body": body,
            "q": q,
        }
        return self._list(replies.MessageDetail, "messages", given)

    def requests(
        self,
        *,
        vendor: Literal["surenotify", "sp247", "eevid", "qas", "everest"] | None = None,
        protocol: Literal["http", "smtp", "sftp"] | None = None,
        operation: str | None = None,
        method: str | None = None,
        status: int | str | None = None,
        path: str | None = None,
        message_id: str | None = None,
    ) -> list[replies.Request]:
        """What came in. The newest is first.

        vendor: The vendor.
        protocol: The protocol.
        operation: The operation.
        method: The method.
        status: The reply's status.
        path: Part of the path.
        message_id: A message that it made or touched.
        """
        given = {
            "vendor": vendor,
            "protocol": protocol,
            "operation": operation,
            "method": method,
            "status": status,
            "path": path,
            "message_id": message_id,
        }
        return self._list(replies.Request, "requests", given)

    def callbacks(
        self,
        *,
        vendor: Literal["surenotify", "sp247", "eevid", "qas", "everest"] | None = None,
        state: Literal["pending", "delivered", "failed", "refused", "dropped", "recorded"] | None = None,
        event: str | None = None,
        message_id: str | None = None,
        url: str | None = None,
        to: str | None = None,
    ) -> list[replies.Callback]:
        """What went out, attempt by attempt. The newest is first.

        vendor: The vendor.
        state: The state.
        event: The event.
        message_id: The message.
        url: Part of the URL.
        to: The message's recipient, or a glob.
        """
        given = {
            "vendor": vendor,
            "state": state,
            "event": event,
            "message_id": message_id,
            "url": url,
            "to": to,
        }
        return self._list(replies.Callback, "callbacks", given)

    def findings(
        self,
        *,
        vendor: Literal["surenotify", "sp247", "eevid", "qas", "everest"] | None = None,
        severity: Literal["error", "warning", "all"] | None = None,
        code: str | None = None,
        message_id: str | None = None,
    ) -> list[replies.Finding]:
        """What the vendors would not have told you. The newest is first.

        vendor: The vendor.
        severity: error, warning or all. Without it or a code, error.
        code: The code.
        message_id: The message.
        """
        given = {
            "vendor": vendor,
            "severity": severity,
            "code": code,
            "message_id": message_id,
        }
        return self._list(replies.Finding, "findings", given)

    def qas_files(
        self,
        *,
        folder: Literal["incoming", "outgoing"] | None = None,
        state: Literal["uploading", "processing", "stalled", "done", "rejected"] | None = None,
        name: str | None = None,
        account: str | None = None,
    ) -> list[replies.QasFile]:
        """QAS's files in both folders, and those it has rejected. The newest is first.

        folder: The folder.
        state: The state.
        name: The file's name.
        account: The SFTP user.
        """
        given = {
            "folder": folder,
            "state": state,
            "name": name,
            "account": account,
        }
        return self._list(replies.QasFile, "qas/files", given)

    def everest_events(
        self,
        *,
        event: _EverestEventsEvent | None = None,
        message_id: str | None = None,
        to: str | None = None,
        account: str | None = None,
    ) -> list[replies.EverestEvent]:
        """Accepted events, as Everest would hold them. The newest is first.

        event: The event's name.
        message_id: The messageId.
        to: Part of to.
        account: The integration key.
        """
        given = {
            "event": event,
            "messageId": message_id,
            "to": to,
            "account": account,
        }
        return self._list(replies.EverestEvent, "everest/events", given)

    def everest_timelines(
        self,
        *,
        message_id: str | None = None,
        account: str | None = None,
    ) -> list[replies.EverestTimeline]:
        """Events grouped by the message that Everest takes them to be about. The newest is first.

        message_id: The messageId.
        account: The integration key.
        """
        given = {
            "messageId": message_id,
            "account": account,
        }
        return self._list(replies.EverestTimeline, "everest/timelines", given)

    def everest_discards(
        self,
        *,
        scope: Literal["body", "event", "field"] | None = None,
        account: str | None = None,
    ) -> list[replies.EverestDiscard]:
        """What Everest would have dropped in silence, and why. The newest is first.

        scope: What was lost.
        account: The integration key.
        """
        given = {
            "scope": scope,
            "account": account,
        }
        return self._list(replies.EverestDiscard, "everest/discards", given)

    def wait_for_messages(
        self,
        count: int,
        *,
        vendor: Literal["surenotify", "sp247", "eevid", "qas", "everest"] | None = None,
        state: Literal["queued", "deferred", "delivered", "bounced", "expired"] | None = None,
        step: _MessagesStep | None = None,
        rule: str | None = None,
        ref: str | None = None,
        account: str | None = None,
        to: str | None = None,
        from_: str | None = None,
        subject: str | None = None,
        body: str | None = None,
        q: str | None = None,
        timeout: str | timedelta = "3s",
    ) -> list[replies.MessageDetail]:
        """Waits until at least count match, and returns all that do. Raises WaitTimeout.

        vendor: The vendor.
        state: The state.
        step: A step that has happened to it.
        rule: The name or id of the mailbox that decided it.
        ref: The sender's own id.
        account: The account.
        to: The recipient, or a glob.
        from_: The sender, or a glob.
        subject: Part of the subject.
        body: Part of the text that a reader sees, of the text or HTML as written, or of a link's target.
        q: Part of the subject, an address, the id or the ref.
        """
        given = {
            "vendor": vendor,
            "state": state,
            "step": step,
            "rule": rule,
            "ref": ref,
            "account": account,
            "to": to,
            "from": from_,
            "subject": subject,
            "body": body,
            "q": q,
        }
        return self._list(replies.MessageDetail, "messages", {**given, "min": count, "wait": timeout})

    def wait_for_requests(
        self,
        count: int,
        *,
        vendor: Literal["surenotify", "sp247", "eevid", "qas", "everest"] | None = None,
        protocol: Literal["http", "smtp", "sftp"] | None = None,
        operation: str | None = None,
        method: str | None = None,
        status: int | str | None = None,
        path: str | None = None,
        message_id: str | None = None,
        timeout: str | timedelta = "3s",
    ) -> list[replies.Request]:
        """Waits until at least count match, and returns all that do. Raises WaitTimeout.

        vendor: The vendor.
        protocol: The protocol.
        operation: The operation.
        method: The method.
        status: The reply's status.
        path: Part of the path.
        message_id: A message that it made or touched.
        """
        given = {
            "vendor": vendor,
            "protocol": protocol,
            "operation": operation,
            "method": method,
            "status": status,
            "path": path,
            "message_id": message_id,
        }
        return self._list(replies.Request, "requests", {**given, "min": count, "wait": timeout})

    def wait_for_callbacks(
        self,
        count: int,
        *,
        vendor: Literal["surenotify", "sp247", "eevid", "qas", "everest"] | None = None,
        state: Literal["pending", "delivered", "failed", "refused", "dropped", "recorded"] | None = None,
        event: str | None = None,
        message_id: str | None = None,
        url: str | None = None,
        to: str | None = None,
        timeout: str | timedelta = "3s",
    ) -> list[replies.Callback]:
        """Waits until at least count match, and returns all that do. Raises WaitTimeout.

        vendor: The vendor.
        state: The state.
        event: The event.
        message_id: The message.
        url: Part of the URL.
        to: The message's recipient, or a glob.
        """
        given = {
            "vendor": vendor,
            "state": state,
            "event": event,
            "message_id": message_id,
            "url": url,
            "to": to,
        }
        return self._list(replies.Callback, "callbacks", {**given, "min": count, "wait": timeout})

    def wait_for_qas_files(
        self,
        count: int,
        *,
        folder: Literal["incoming", "outgoing"] | None = None,
        state: Literal["uploading", "processing", "stalled", "done", "rejected"] | None = None,
        name: str | None = None,
        account: str | None = None,
        timeout: str | timedelta = "3s",
    ) -> list[replies.QasFile]:
        """Waits until at least count match, and returns all that do. Raises WaitTimeout.

        folder: The folder.
        state: The state.
        name: The file's name.
        account: The SFTP user.
        """
        given = {
            "folder": folder,
            "state": state,
            "name": name,
            "account": account,
        }
        return self._list(replies.QasFile, "qas/files", {**given, "min": count, "wait": timeout})

    def wait_for_everest_events(
        self,
        count: int,
        *,
        event: _EverestEventsEvent | None = None,
        message_id: str | None = None,
        to: str | None = None,
        account: str | None = None,
        timeout: str | timedelta = "3s",
    ) -> list[replies.EverestEvent]:
        """Waits until at least count match, and returns all that do. Raises WaitTimeout.

        event: The event's name.
        message_id: The messageId.
        to: Part of to.
        account: The integration key.
        """
        given = {
            "event": event,
            "messageId": message_id,
            "to": to,
            "account": account,
        }
        return self._list(replies.EverestEvent, "everest/events", {**given, "min": count, "wait": timeout})

    def wait_for_message(
        self,
        *,
        vendor: Literal["surenotify", "sp247", "eevid", "qas", "everest"] | None = None,
        state: Literal["queued", "deferred", "delivered", "bounced", "expired"] | None = None,
        step: _MessagesStep | None = None,
        rule: str | None = None,
        ref: str | None = None,
        account: str | None = None,
        to: str | None = None,
        from_: str | None = None,
        subject: str | None = None,
        body: str | None = None,
        q: str | None = None,
        timeout: str | timedelta = "3s",
    ) -> replies.MessageDetail:
        """Waits until a message matches, and returns the newest that does. Raises WaitTimeout.

        vendor: The vendor.
        state: The state.
        step: A step that has happened to it.
        rule: The name or id of the mailbox that decided it.
        ref: The sender's own id.
        account: The account.
        to: The recipient, or a glob.
        from_: The sender, or a glob.
        subject: Part of the subject.
        body: Part of the text that a reader sees, of the text or HTML as written, or of a link's target.
        q: Part of the subject, an address, the id or the ref.
        """
        given = {
            "vendor": vendor,
            "state": state,
            "step": step,
            "rule": rule,
            "ref": ref,
            "account": account,
            "to": to,
            "from": from_,
            "subject": subject,
            "body": body,
            "q": q,
        }
        return self._list(replies.MessageDetail, "messages", {**given, "limit": 1, "min": 1, "wait": timeout})[0]

    def add_fault(
        self,
        *,
        account: str | None = None,
        body: Any | None = None,
        by: str | timedelta | None = None,
        bytes: int | None = None,
        callback: Literal["drop", "duplicate", "reorder", "late", "early", "bad-signature"] | None = None,
        delay: str | timedelta | None = None,
        drop: Literal["before", "after"] | None = None,
        event: str | None = None,
        every: int | None = None,
        from_: str | timedelta | datetime | None = None,
        hang: bool | None = None,
        headers: dict[str, str] | None = None,
        host: str | None = None,
        jitter: str | timedelta | None = None,
        name: str | None = None,
        operation: str | None = None,
        probability: float | None = None,
        proxy_error: int | None = None,
        rate_limit: inputs.RateLimitInput | None = None,
        recipient: str | None = None,
        reject_recipient: bool | None = None,
        reply: str | None = None,
        revoke: bool | None = None,
        rows: int | None = None,
        sender: str | None = None,
        sequence: int | None = None,
        sftp: Literal["refuse-login", "cut", "disk-full", "stall", "missing-rows"] | None = None,
        skip: int | None = None,
        smtp: Literal["connect", "auth", "mail", "rcpt", "data"] | None = None,
        status: int | None = None,
        subject: str | None = None,
        times: int | None = None,
        truncate: bool | None = None,
        until: str | timedelta | datetime | None = None,
        vendor: Literal["surenotify", "sp247", "link", "eevid", "eevidence", "qas", "everest"] | None = None,
    ) -> replies.Fault:
        """Add a fault.

        account: Only for the account with this API key, user name or address; or first.
        body: Answer with this text, or with this structure as JSON.
        by: How long, on the clock, a late or reordered callback or a stalled job waits.
        bytes: How many bytes get through a truncate, cut or disk-full.
        callback: What goes wrong with a webhook or gate report.
        delay: Hold the reply for this long, in real time.
        drop: Reset the connection before or after the request takes effect.
        event: Only callbacks about this event, as named in the vendor's page.
        every: Hit only each nth.
        from_: Start of the window on the clock: a time, or a duration since the rule was set.
        hang: Never answer.
        headers: Headers to set on that answer.
        host: Only HTTP requests to this host name.
        jitter: Add up to this much to the delay.
        name: For people and reports. Other mailboxes can borrow a named one with like.
        operation: Only this HTTP operation, as named in the vendor's page.
        probability: Hit by chance, drawn from the seed.
        proxy_error: Answer with a proxy's HTML error page of this status.
        recipient: Only for an address that this glob covers.
        reject_recipient: Refuse one recipient, and take the mail for the others.
        reply: The SMTP reply, such as 451 4.3.0 Try again later.
        revoke: Answer a right credential as a wrong one, on every protocol.
        rows: How many rows missing-rows leaves off the end. One if left out.
        sender: Only for mail from an address that this glob covers.
        sequence: Which of the seed's sequences it draws from. Its id if left out.
        sftp: What goes wrong with a batch.
        skip: Let this many pass first.
        smtp: The SMTP stage that fails.
        status: Answer with this HTTP status, in the vendor's envelope.
        subject: Only for mail whose whole subject this glob covers, in any case.
        times: Stop after this many hits.
        truncate: Send only the start of the reply's body.
        until: End of the window, written like from.
        vendor: Only at this vendor.
        """
        given = {
            "account": account,
            "body": body,
            "by": by,
            "bytes": bytes,
            "callback": callback,
            "delay": delay,
            "drop": drop,
            "event": event,
            "every": every,
            "from": from_,
            "hang": hang,
            "headers": headers,
            "host": host,
            "jitter": jitter,
            "name": name,
            "operation": operation,
            "probability": probability,
            "proxy_error": proxy_error,
            "rate_limit": rate_limit,
            "recipient": recipient,
            "reject_recipient": reject_recipient,
            "reply": reply,
            "revoke": revoke,
            "rows": rows,
            "sender": sender,
            "sequence": sequence,
            "sftp": sftp,
            "skip": skip,
            "smtp": smtp,
            "status": status,
            "subject": subject,
            "times": times,
            "truncate": truncate,
            "until": until,
            "vendor": vendor,
        }
        return self._send(replies.Fault, "POST", "faults", given)

    def add_mailbox(
        self,
        *,
        account: str | None = None,
        description: str | None = None,
        detail: str | None = None,
        every: int | None = None,
        from_: str | timedelta | datetime | None = None,
        like: str | None = None,
        lookup: str | timedelta | None = None,
        match: str,
        name: str | None = None,
        probability: float | None = None,
        sender: str | None = None,
        sequence: int | None = None,
        skip: int | None = None,
        subject: str | None = None,
        timeline: list[inputs.StepInput] | None = None,
        times: int | None = None,
        until: str | timedelta | datetime | None = None,
        validity: _MailboxesValidity | None = None,
        vendor: Literal["surenotify", "sp247", "link", "eevid", "eevidence", "qas", "everest"] | None = None,
    ) -> replies.Mailbox:
        """Add a mailbox.

        account: Only for the account with this API key, user name or address; or first.
        description: A line for the dashboard.
        detail: The reason that a verbose validation gives, such as acceptAll.
        every: Hit only each nth.
        from_: Start of the window on the clock: a time, or a duration since the rule was set.
        like: A built-in or named mailbox that supplies whatever this one leaves out.
        lookup: How long a validation takes.
        match: The addresses: a glob with * and ?, in any case. A +tag is ignored.
        name: For people and reports. Other mailboxes can borrow a named one with like.
        probability: Hit by chance, drawn from the seed.
        sender: Only for mail from an address that this glob covers.
        sequence: Which of the seed's sequences it draws from. Its id if left out.
        skip: Let this many pass first.
        subject: Only for mail whose whole subject this glob covers, in any case.
        timeline: What happens to mail. If left out, the next mailbox that matches decides.
        times: Stop after this many hits.
        until: End of the window, written like from.
        validity: What a validation says. Derived from the timeline if left out.
        vendor: Only at this vendor.
        """
        given = {
            "account": account,
            "description": description,
            "detail": detail,
            "every": every,
            "from": from_,
            "like": like,
            "lookup": lookup,
            "match": match,
            "name": name,
            "probability": probability,
            "sender": sender,
            "sequence": sequence,
            "skip": skip,
            "subject": subject,
            "timeline": timeline,
            "times": times,
            "until": until,
            "validity": validity,
            "vendor": vendor,
        }
        return self._send(replies.Mailbox, "POST", "mailboxes", given)

    def add_webhook(
        self,
        *,
        events: list[Literal["delivery", "open", "click", "bounce", "complaint", "report", "message"]] | None = None,
        gate: str | None = None,
        url: str,
        vendor: Literal["surenotify", "sp247", "link"],
    ) -> replies.Webhook:
        """Have a vendor post its first account's callbacks to a URL, until the next reset.

        events: For surenotify: only these. All five if left out.
        gate: For sp247: only this gate. All of the account's if left out.
        url: Where they are posted.
        vendor: One that has callbacks: surenotify or sp247.
        """
        given = {
            "events": events,
            "gate": gate,
            "url": url,
            "vendor": vendor,
        }
        return self._send(replies.Webhook, "POST", "webhooks", given)
