# Written by generate.py from /_mockmail/openapi.json. Do not edit.
"""The dictionaries that a scenario is made of. Their keys are those of a scenario file."""

from datetime import datetime, timedelta
from typing import Any, Literal, TypedDict


ClockInput = TypedDict("ClockInput", {
    "frozen": bool,
    "speed": float,
    "start": str | datetime,
}, total=False)


ExpectationCallbacks = TypedDict("ExpectationCallbacks", {
    "event": Literal["bounce", "click", "complaint", "delivery", "message", "open", "report"],
    "message_id": str,
    "state": Literal["pending", "delivered", "failed", "refused", "dropped", "recorded"],
    "to": str,
    "url": str,
    "vendor": Literal["surenotify", "sp247", "link", "eevid", "eevidence", "qas", "everest"],
}, total=False)


ExpectationEverestDiscards = TypedDict("ExpectationEverestDiscards", {
    "account": str,
    "scope": Literal["body", "event", "field"],
}, total=False)


_ExpectationEverestEventsEvent = Literal[
    "created", "delivered", "deferred", "filtered", "bounced", "read", "click", "unsubscribed", "complained",
]


ExpectationEverestEvents = TypedDict("ExpectationEverestEvents", {
    "account": str,
    "event": _ExpectationEverestEventsEvent,
    "messageId": str,
    "to": str,
}, total=False)


ExpectationEverestTimelines = TypedDict("ExpectationEverestTimelines", {
    "account": str,
    "messageId": str,
}, total=False)


ExpectationFaults = TypedDict("ExpectationFaults", {
    "name": str,
    "phase": str,
    "vendor": Literal["surenotify", "sp247", "link", "eevid", "eevidence", "qas", "everest"],
}, total=False)


_ExpectationFindingsCode = Literal[
    "bad-charset", "bad-credentials", "bad-request", "bad-unsubscribe-link", "bare-line-end", "broken-mime",
    "callback-failed", "callback-queue-full", "callback-refused", "callback-unreachable", "callbacks-pending",
    "click-without-link", "duplicate-send", "eevid-hourly-limit", "eevid-sandbox-ended", "eevid-smtp-probe",
    "eevid-source-id", "eevid-tls-abandoned", "eevid-tls-failed", "eevid-wrong-port", "empty-parameter",
    "everest-ambiguous-recipient", "everest-bad-ip", "everest-discard", "everest-near-miss",
    "everest-time-in-seconds", "everest-time-too-large", "everest-uncorrelated", "fault-never-hit",
    "forged-callback-accepted", "hook-not-loaded", "internal-error", "line-break-in-header", "mail-after-bounce",
    "no-traffic", "odd-mime", "over-limit", "plain-http", "proxy-refused", "qas-empty-line", "qas-file-rejected",
    "qas-no-shell", "qas-not-allowed", "qas-referer-quota", "qas-rename", "qas-retry-too-soon", "qas-second-header",
    "qas-spool-full", "qas-upload-aborted", "recipient-failed", "retry-after-ignored", "scenario-not-inherited",
    "scenario-not-reloaded", "sp247-large-request", "sp247-not-signed", "sp247-not-tracked",
    "sp247-polling-too-fast", "sp247-zip-content", "step-impossible", "traffic-elsewhere",
    "unexpected-content-type", "unknown-field", "unknown-route", "unresolved-variable", "variable-not-text",
]


ExpectationFindings = TypedDict("ExpectationFindings", {
    "code": _ExpectationFindingsCode,
    "message_id": str,
    "severity": Literal["error", "warning", "all"],
    "vendor": Literal["surenotify", "sp247", "link", "eevid", "eevidence", "qas", "everest"],
}, total=False)


ExpectationMailboxes = TypedDict("ExpectationMailboxes", {
    "name": str,
    "phase": str,
    "vendor": Literal["surenotify", "sp247", "link", "eevid", "eevidence", "qas", "everest"],
}, total=False)


_ExpectationMessagesStep = Literal[
    "defer", "deliver", "bounce", "open", "click", "complain", "unsubscribe", "reply", "notice", "expire",
]


ExpectationMessages = TypedDict("ExpectationMessages", {
    "account": str,
    "body": str,
    "from": str,
    "q": str,
    "ref": str,
    "rule": str,
    "state": Literal["queued", "deferred", "delivered", "bounced", "expired"],
    "step": _ExpectationMessagesStep,
    "subject": str,
    "to": str,
    "vendor": Literal["surenotify", "sp247", "link", "eevid", "eevidence", "qas", "everest"],
}, total=False)


ExpectationQasFiles = TypedDict("ExpectationQasFiles", {
    "account": str,
    "folder": Literal["incoming", "outgoing"],
    "name": str,
    "state": Literal["uploading", "processing", "stalled", "done", "rejected"],
}, total=False)


_ExpectationRequestsOperation = Literal[
    "auth", "click", "compose", "connect", "create-domain", "data", "delete-domain", "delete-webhook", "events",
    "exec", "get", "jdemolist", "jlist", "link", "list", "list-webhooks", "login", "mail", "mkdir", "open", "put",
    "rcpt", "readlink", "remove", "rename", "rmdir", "search", "send", "set-webhook", "shell", "status", "symlink",
    "unsubscribe", "validate", "verify-domain",
]


ExpectationRequests = TypedDict("ExpectationRequests", {
    "message_id": str,
    "method": str,
    "operation": _ExpectationRequestsOperation,
    "path": str,
    "protocol": Literal["http", "smtp", "sftp"],
    "status": int | str,
    "vendor": Literal["surenotify", "sp247", "link", "eevid", "eevidence", "qas", "everest"],
}, total=False)


ExpectationInput = TypedDict("ExpectationInput", {
    "callbacks": ExpectationCallbacks,
    "count": int,
    "everest/discards": ExpectationEverestDiscards,
    "everest/events": ExpectationEverestEvents,
    "everest/timelines": ExpectationEverestTimelines,
    "faults": ExpectationFaults,
    "findings": ExpectationFindings,
    "mailboxes": ExpectationMailboxes,
    "max": int,
    "messages": ExpectationMessages,
    "min": int,
    "name": str,
    "qas/files": ExpectationQasFiles,
    "requests": ExpectationRequests,
}, total=False)


_RateLimitOptions = TypedDict("_RateLimitOptions", {
    "mails": int,
    "per_account": bool,
    "requests": int,
}, total=False)


class RateLimitInput(_RateLimitOptions):
    per: str | timedelta


FaultInput = TypedDict("FaultInput", {
    "account": str,
    "body": Any,
    "by": str | timedelta,
    "bytes": int,
    "callback": Literal["drop", "duplicate", "reorder", "late", "early", "bad-signature"],
    "delay": str | timedelta,
    "drop": Literal["before", "after"],
    "event": str,
    "every": int,
    "from": str | timedelta | datetime,
    "hang": bool,
    "headers": dict[str, str],
    "host": str,
    "jitter": str | timedelta,
    "name": str,
    "operation": str,
    "probability": float,
    "proxy_error": int,
    "rate_limit": RateLimitInput,
    "recipient": str,
    "reject_recipient": bool,
    "reply": str,
    "revoke": bool,
    "rows": int,
    "sender": str,
    "sequence": int,
    "sftp": Literal["refuse-login", "cut", "disk-full", "stall", "missing-rows"],
    "skip": int,
    "smtp": Literal["connect", "auth", "mail", "rcpt", "data"],
    "status": int,
    "subject": str,
    "times": int,
    "truncate": bool,
    "until": str | timedelta | datetime,
    "vendor": Literal["surenotify", "sp247", "link", "eevid", "eevidence", "qas", "everest"],
}, total=False)


_HistoryOptions = TypedDict("_HistoryOptions", {
    "account": str,
    "over": str | timedelta,
}, total=False)


class HistoryInput(_HistoryOptions):
    vendor: Literal["surenotify", "sp247", "link", "eevid", "eevidence"]
    count: int


_StepDo = Literal[
    "defer", "deliver", "bounce", "open", "click", "complain", "unsubscribe", "reply", "notice",
]


OverrideInput = TypedDict("OverrideInput", {
    "code": str,
    "text": str,
}, total=False)


_StepOptions = TypedDict("_StepOptions", {
    "after": str | timedelta,
    "code": int,
    "link": int,
    "reason": str,
    "status": str,
    "user_agent": str,
    "vendors": dict[str, OverrideInput],
}, total=False)


class StepInput(_StepOptions):
    do: _StepDo


_MailboxValidity = Literal[
    "verified", "disposable", "unreachable", "illegitimate", "undeliverable", "unknown",
]


_MailboxOptions = TypedDict("_MailboxOptions", {
    "account": str,
    "description": str,
    "detail": str,
    "every": int,
    "from": str | timedelta | datetime,
    "like": str,
    "lookup": str | timedelta,
    "name": str,
    "probability": float,
    "sender": str,
    "sequence": int,
    "skip": int,
    "subject": str,
    "timeline": list[StepInput],
    "times": int,
    "until": str | timedelta | datetime,
    "validity": _MailboxValidity,
    "vendor": Literal["surenotify", "sp247", "link", "eevid", "eevidence", "qas", "everest"],
}, total=False)


class MailboxInput(_MailboxOptions):
    match: str


_PhaseOptions = TypedDict("_PhaseOptions", {
    "faults": list[FaultInput],
    "for": str | timedelta,
    "mailboxes": list[MailboxInput],
}, total=False)


class PhaseInput(_PhaseOptions):
    name: str


_EevidUserOptions = TypedDict("_EevidUserOptions", {
    "admin": bool,
    "password": str,
}, total=False)


class EevidUserInput(_EevidUserOptions):
    email: str
    private_key: str


EevidLicenceInput = TypedDict("EevidLicenceInput", {
    "hourly_limit": int,
    "users": list[EevidUserInput],
}, total=False)


EevidQuirksInput = TypedDict("EevidQuirksInput", {
    "error_statuses": bool,
    "give_up_after_1h": bool,
    "search_as_array": bool,
}, total=False)


EevidConfigInput = TypedDict("EevidConfigInput", {
    "accounts": list[EevidLicenceInput],
    "hourly_limit": int,
    "quirks": EevidQuirksInput,
    "users": list[EevidUserInput],
}, total=False)


EverestAccountInput = TypedDict("EverestAccountInput", {
    "integration_key": str,
    "token": str,
}, total=False)


EverestQuirksInput = TypedDict("EverestQuirksInput", {
    "report_discards": bool,
}, total=False)


EverestConfigInput = TypedDict("EverestConfigInput", {
    "accounts": list[EverestAccountInput],
    "integration_key": str,
    "quirks": EverestQuirksInput,
    "token": str,
}, total=False)


Sp247GateInput = TypedDict("Sp247GateInput", {
    "headers": dict[str, str],
    "password": str,
    "url": str,
    "username": str,
}, total=False)


Sp247AccountInput = TypedDict("Sp247AccountInput", {
    "gates": dict[str, Sp247GateInput],
    "partner_id": str,
    "password": str,
    "platform_id": str,
    "username": str,
}, total=False)


Sp247QuirksInput = TypedDict("Sp247QuirksInput", {
    "keep_after_expiry": bool,
    "unknown_ref_is_3000": bool,
}, total=False)


Sp247ConfigInput = TypedDict("Sp247ConfigInput", {
    "accounts": list[Sp247AccountInput],
    "gates": dict[str, Sp247GateInput],
    "partner_id": str,
    "password": str,
    "platform_id": str,
    "quirks": Sp247QuirksInput,
    "username": str,
}, total=False)


QasAccountInput = TypedDict("QasAccountInput", {
    "key": str,
    "notify": str,
    "password": str,
    "referers": list[str],
    "username": str,
}, total=False)


QasQuirksInput = TypedDict("QasQuirksInput", {
    "any_line_ends": bool,
    "older_edition": bool,
}, total=False)


_RateOptions = TypedDict("_RateOptions", {
}, total=False)


class RateInput(_RateOptions):
    requests: int
    per: str | timedelta


QasConfigInput = TypedDict("QasConfigInput", {
    "accounts": list[QasAccountInput],
    "job_time": str | timedelta,
    "key": str,
    "notify": str,
    "password": str,
    "quirks": QasQuirksInput,
    "referer_quota": RateInput,
    "referers": list[str],
    "username": str,
}, total=False)


SurenotifyDomainPlanInput = TypedDict("SurenotifyDomainPlanInput", {
    "after": str | timedelta,
    "never": bool,
    "verified": bool,
}, total=False)


SurenotifyPresetWebhooksInput = TypedDict("SurenotifyPresetWebhooksInput", {
    "bounce": str,
    "click": str,
    "complaint": str,
    "delivery": str,
    "open": str,
}, total=False)


SurenotifyAccountInput = TypedDict("SurenotifyAccountInput", {
    "api_key": str,
    "domains": dict[str, SurenotifyDomainPlanInput],
    "webhooks": SurenotifyPresetWebhooksInput,
}, total=False)


SurenotifyQuirksInput = TypedDict("SurenotifyQuirksInput", {
    "boolean_valid": bool,
    "lone_webhook_as_object": bool,
    "long_message_ids": bool,
    "sign_numeric_type": bool,
    "verified_senders_only": bool,
}, total=False)


SurenotifyConfigInput = TypedDict("SurenotifyConfigInput", {
    "accounts": list[SurenotifyAccountInput],
    "api_key": str,
    "domains": dict[str, SurenotifyDomainPlanInput],
    "quirks": SurenotifyQuirksInput,
    "webhooks": SurenotifyPresetWebhooksInput,
}, total=False)


ScenarioVendors = TypedDict("ScenarioVendors", {
    "eevid": EevidConfigInput,
    "eevidence": EevidConfigInput,
    "everest": EverestConfigInput,
    "link": Sp247ConfigInput,
    "qas": QasConfigInput,
    "sp247": Sp247ConfigInput,
    "surenotify": SurenotifyConfigInput,
}, total=False)


ScenarioInput = TypedDict("ScenarioInput", {
    "$schema": str,
    "clock": ClockInput,
    "description": str,
    "expect": list[ExpectationInput],
    "faults": list[FaultInput],
    "history": list[HistoryInput],
    "mailboxes": list[MailboxInput],
    "phases": list[PhaseInput],
    "seed": int,
    "vendors": ScenarioVendors,
    "version": int,
}, total=False)
