# Written by generate.py from /_mockmail/openapi.json. Do not edit.
"""What the server answers with. A field that it leaves out is None."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal


@dataclass(frozen=True, kw_only=True)
class Addresses:
    http: str
    https: str
    sftp: str
    smtp: str
    smtps: str | None = None
    """SMTP with TLS from the first byte, if it is served."""


@dataclass(frozen=True, kw_only=True)
class Phase:
    began: datetime
    ends: datetime | None = None
    """Left out for a last phase that never ends."""
    left: str | None = None
    """How long it has still to run, if it ends."""
    name: str


@dataclass(frozen=True, kw_only=True)
class Clock:
    frozen: bool
    next: datetime | None = None
    """When the next step, retry or job is due, or a phase or window starts or ends."""
    now: datetime
    pending: int | None = None
    """After a move: the callbacks that were due, and could not be waited for."""
    phase: Phase | None = None
    speed: float


@dataclass(frozen=True, kw_only=True)
class Counts:
    callbacks: int
    faults: int
    findings: int
    """Those that are errors."""
    messages: int
    requests: int
    warnings: int


@dataclass(frozen=True, kw_only=True)
class EevidCredentialsUser:
    admin: bool
    """This key finds every record of the licence in a search."""
    email: str
    """Also the SMTP user name."""
    password: str
    """For SMTP. Without one, the user cannot authenticate."""
    private_key: str
    """For queries."""


@dataclass(frozen=True, kw_only=True)
class EevidCredentials:
    email: str
    password: str
    private_key: str
    users: list[EevidCredentialsUser]
    """All users of the licence."""


@dataclass(frozen=True, kw_only=True)
class EverestCredentials:
    integration_key: str
    """The 32 characters in the path."""
    token: str | None = None
    """A bearer token that requests must then carry."""


@dataclass(frozen=True, kw_only=True)
class QasCredentials:
    key: str
    password: str
    referers: list[str]
    username: str


@dataclass(frozen=True, kw_only=True)
class Sp247Credentials:
    gate_ids: list[str]
    partner_id: str
    password: str
    platform_id: str
    username: str


@dataclass(frozen=True, kw_only=True)
class SurenotifyCredentials:
    api_key: str


@dataclass(frozen=True, kw_only=True)
class Credentials:
    eevid: EevidCredentials
    everest: EverestCredentials
    qas: QasCredentials
    sp247: Sp247Credentials
    surenotify: SurenotifyCredentials


@dataclass(frozen=True, kw_only=True)
class SandboxInfo:
    clock: Clock
    counts: Counts
    created_at: datetime
    """In real time."""
    credentials: Credentials
    held: bool | None = None
    """It has been restored, and its callbacks are held back."""
    id: str
    label: str | None = None
    """What its maker called it."""
    others: list[str] | None = None
    """After a snapshot of several sandboxes: the ids of the rest."""
    revision: int
    """Goes up whenever something may have changed."""
    scenarios: list[str]
    """The names of its layers, the lowest first."""
    seed: int


@dataclass(frozen=True, kw_only=True)
class Miss:
    differs: list[str]
    """The filters that it fails."""
    item: Any
    words: str
    """The item and how it differs, for people."""


@dataclass(frozen=True, kw_only=True)
class Check:
    got: int
    """How many items pass its filters."""
    message: str | None = None
    """Why it fails."""
    name: str
    nearest: list[Miss] | None = None
    """With too few, those that came closest. With too many, the newest."""
    passed: bool
    uncertain: bool | None = None
    """It fails because it cannot be counted, as when retention has evicted items."""
    want: str
    """Such as exactly 1, at least 3, or 3 to 5."""


@dataclass(frozen=True, kw_only=True)
class Verdict:
    checks: list[Check]
    """One for each expectation, in their order."""
    explanation: str | None = None
    """Why it fails, in some lines for people."""
    passed: bool


@dataclass(frozen=True, kw_only=True)
class EverestSlip:
    count: int
    meant: str
    sent: str


@dataclass(frozen=True, kw_only=True)
class EverestQuality:
    discards: int
    """How many bodies, events and fields were not."""
    events: int
    """How many were accepted."""
    missing: dict[str, int]
    """By recommended field, the events that lack it even with the cache."""
    near_misses: list[EverestSlip]
    """Names of fields and events that are almost right."""
    times_in_seconds: int


@dataclass(frozen=True, kw_only=True)
class RateLimit:
    mails: int | None = None
    """How many mails, one per recipient, each account can send in one window."""
    per: str
    """The length of the window."""
    per_account: bool | None = None
    """Count each account's requests apart, with its mails by SMTP."""
    requests: int | None = None
    """How many requests pass in one window."""


@dataclass(frozen=True, kw_only=True)
class Fault:
    account: str | None = None
    """Only for the account with this API key, user name or address; or first."""
    body: Any | None = None
    """Answer with this text, or with this structure as JSON."""
    by: str | None = None
    """How long, on the clock, a late or reordered callback or a stalled job waits."""
    bytes: int | None = None
    """How many bytes get through a truncate, cut or disk-full."""
    callback: Literal["drop", "duplicate", "reorder", "late", "early", "bad-signature"] | None = None
    """What goes wrong with a webhook or gate report."""
    delay: str | None = None
    """Hold the reply for this long, in real time."""
    drop: Literal["before", "after"] | None = None
    """Reset the connection before or after the request takes effect."""
    ends: datetime | None = None
    """Left out if it never ends."""
    event: str | None = None
    """Only callbacks about this event, as named in the vendor's page."""
    every: int | None = None
    """Hit only each nth."""
    from_: str | None = field(default=None, metadata={"wire": "from"})
    """Start of the window on the clock: a time, or a duration since the rule was set."""
    hang: bool | None = None
    """Never answer."""
    headers: dict[str, str] | None = None
    """Headers to set on that answer."""
    hits: int
    host: str | None = None
    """Only HTTP requests to this host name."""
    id: str
    jitter: str | None = None
    """Add up to this much to the delay."""
    layer: str | None = None
    """The name of the scenario's layer that has it."""
    name: str | None = None
    """For people and reports. Other mailboxes can borrow a named one with like."""
    operation: str | None = None
    """Only this HTTP operation, as named in the vendor's page."""
    path: str | None = None
    """Where that layer has it, such as phases.1.faults.0."""
    phase: str | None = None
    """The one that it belongs to."""
    probability: float | None = None
    """Hit by chance, drawn from the seed."""
    proxy_error: int | None = None
    """Answer with a proxy's HTML error page of this status."""
    rate_limit: RateLimit | None = None
    recipient: str | None = None
    """Only for an address that this glob covers."""
    reject_recipient: bool | None = None
    """Refuse one recipient, and take the mail for the others."""
    reply: str | None = None
    """The SMTP reply, such as 451 4.3.0 Try again later."""
    revoke: bool | None = None
    """Answer a right credential as a wrong one, on every protocol."""
    rows: int | None = None
    """How many rows missing-rows leaves off the end. One if left out."""
    scripted: bool
    """It is the scenario's, so a reset brings it back."""
    seen: int
    """How many it could have hit."""
    sender: str | None = None
    """Only for mail from an address that this glob covers."""
    sequence: int | None = None
    """Which of the seed's sequences it draws from. Its id if left out."""
    set_at: datetime
    """What its window counts from."""
    sftp: Literal["refuse-login", "cut", "disk-full", "stall", "missing-rows"] | None = None
    """What goes wrong with a batch."""
    skip: int | None = None
    """Let this many pass first."""
    smtp: Literal["connect", "auth", "mail", "rcpt", "data"] | None = None
    """The SMTP stage that fails."""
    standing: Literal["coming", "active", "over"]
    """By the clock. A rule is also over once it has used up its times."""
    starts: datetime
    status: int | None = None
    """Answer with this HTTP status, in the vendor's envelope."""
    subject: str | None = None
    """Only for mail whose whole subject this glob covers, in any case."""
    times: int | None = None
    """Stop after this many hits."""
    truncate: bool | None = None
    """Send only the start of the reply's body."""
    until: str | None = None
    """End of the window, written like from."""
    vendor: str | None = None
    """Only at this vendor."""


_StepDo = Literal[
    "defer", "deliver", "bounce", "open", "click", "complain", "unsubscribe", "reply", "notice",
]


@dataclass(frozen=True, kw_only=True)
class Override:
    code: str | None = None
    """The code, as that vendor writes it."""
    text: str | None = None
    """The description, as that vendor writes it."""


@dataclass(frozen=True, kw_only=True)
class Step:
    after: str | None = None
    """Time since the step before, or since the mail was sent."""
    code: int | None = None
    """SMTP reply code of a deliver, defer or bounce."""
    do: _StepDo
    """What happens."""
    link: int | None = None
    """Which link a click follows, counting from 0."""
    reason: str | None = None
    """The receiving server's words, or the text of a reply or notice."""
    status: str | None = None
    """Enhanced status code of a deliver, defer or bounce, such as 5.1.1."""
    user_agent: str | None = None
    """The reader's User-Agent in an open or click."""
    vendors: dict[str, Override] | None = None
    """A vendor's own code or text for this step."""


_MailboxValidity = Literal[
    "verified", "disposable", "unreachable", "illegitimate", "undeliverable", "unknown",
]


@dataclass(frozen=True, kw_only=True)
class Mailbox:
    account: str | None = None
    """Only for the account with this API key, user name or address; or first."""
    description: str | None = None
    """A line for the dashboard."""
    detail: str | None = None
    """The reason that a verbose validation gives, such as acceptAll."""
    ends: datetime | None = None
    """Left out if it never ends."""
    every: int | None = None
    """Hit only each nth."""
    from_: str | None = field(default=None, metadata={"wire": "from"})
    """Start of the window on the clock: a time, or a duration since the rule was set."""
    hits: int
    id: str
    layer: str | None = None
    """The name of the scenario's layer that has it."""
    like: str | None = None
    """A built-in or named mailbox that supplies whatever this one leaves out."""
    lookup: str | None = None
    """How long a validation takes."""
    match: str
    """The addresses: a glob with * and ?, in any case. A +tag is ignored."""
    name: str | None = None
    """For people and reports. Other mailboxes can borrow a named one with like."""
    path: str | None = None
    """Where that layer has it, such as phases.1.faults.0."""
    phase: str | None = None
    """The one that it belongs to."""
    probability: float | None = None
    """Hit by chance, drawn from the seed."""
    scripted: bool
    """It is the scenario's, so a reset brings it back."""
    seen: int
    """How many it could have hit."""
    sender: str | None = None
    """Only for mail from an address that this glob covers."""
    sequence: int | None = None
    """Which of the seed's sequences it draws from. Its id if left out."""
    set_at: datetime
    """What its window counts from."""
    skip: int | None = None
    """Let this many pass first."""
    standing: Literal["coming", "active", "over"]
    """By the clock. A rule is also over once it has used up its times."""
    starts: datetime
    subject: str | None = None
    """Only for mail whose whole subject this glob covers, in any case."""
    timeline: list[Step] | None = None
    """What happens to mail. If left out, the next mailbox that matches decides."""
    times: int | None = None
    """Stop after this many hits."""
    until: str | None = None
    """End of the window, written like from."""
    validity: _MailboxValidity | None = None
    """What a validation says. Derived from the timeline if left out."""
    vendor: str | None = None
    """Only at this vendor."""


@dataclass(frozen=True, kw_only=True)
class Attachment:
    content_id: str | None = None
    content_type: str
    inline: bool
    name: str
    size: int


@dataclass(frozen=True, kw_only=True)
class MessageStep:
    at: datetime
    code: int | None = None
    do: str
    """A scenario's step, or expire when the vendor gives up."""
    reason: str | None = None
    status: str | None = None
    url: str | None = None
    """Of a click."""
    vendor_word: str | None = None
    """What the vendor calls it, if anything."""


@dataclass(frozen=True, kw_only=True)
class MessageRule:
    id: str | None = None
    """In /mailboxes. A built-in mailbox has none."""
    match: str
    name: str | None = None
    phase: str | None = None


@dataclass(frozen=True, kw_only=True)
class MessageDetail:
    account: str
    at: datetime
    """When the vendor accepted it."""
    attachments: list[Attachment]
    due: list[MessageStep]
    """What is still to happen."""
    from_: str = field(metadata={"wire": "from"})
    html: str
    id: str
    """The vendor's own."""
    link_targets: list[str]
    """Where they lead."""
    links: list[str]
    """As the recipient has them, so following a tracked one records a click."""
    notice: bool | None = None
    """It is from the vendor to its customer."""
    one_time_code: str | None = None
    """What the mail calls one, if anything."""
    pending: int | None = None
    """After a step: its callbacks that could not be waited for."""
    ref: str | None = None
    """The sender's own id for it."""
    rule: MessageRule | None = None
    state: Literal["queued", "deferred", "delivered", "bounced", "expired"]
    steps: list[str]
    """The names of those that have happened, oldest first."""
    subject: str
    text: str
    timeline: list[MessageStep]
    """What has happened, oldest first."""
    to: str
    vendor: str
    visible_text: str | None = None
    """What a reader sees of the HTML, if there is no text part."""


@dataclass(frozen=True, kw_only=True)
class Finding:
    at: datetime
    code: str
    """Stable; the manual lists them."""
    id: int
    message: str
    """What happened."""
    message_id: str | None = None
    remedy: str
    """What to do about it."""
    request_id: int | None = None
    severity: Literal["error", "warning"]
    """An error is a plain defect, and a warning is a suspicion."""
    vendor: str | None = None


@dataclass(frozen=True, kw_only=True)
class Request:
    account: str | None = None
    at: datetime
    body: str
    """Its first 64 KiB."""
    body_size: int
    curl: str | None = None
    """A command that repeats it, when one request is asked for."""
    faults: list[str]
    """The ids of those that hit it."""
    findings: list[Finding]
    headers: dict[str, str]
    id: int
    messages: list[str]
    """The ids of those that it made or touched."""
    method: str
    operation: str
    origin: str | None = None
    """The scheme and host."""
    outcome: str | None = None
    """What a status cannot say."""
    path: str
    """With its query. For SMTP, the command's argument."""
    protocol: str
    """http, smtp or sftp."""
    reply: str
    """Its first 64 KiB."""
    reply_headers: dict[str, str]
    reply_size: int
    status: int
    """0 for SFTP, and where no reply was sent."""
    took_ms: float
    vendor: str


@dataclass(frozen=True, kw_only=True)
class Attempt:
    at: datetime
    error: str | None = None
    """Why there was no answer."""
    reply: str | None = None
    """The start of its answer."""
    status: int | None = None
    """The receiver's HTTP status, if it answered."""


@dataclass(frozen=True, kw_only=True)
class Callback:
    at: datetime
    attempts: list[Attempt]
    behind: int | None = None
    """The id of a later callback that a fault let go just ahead of it."""
    body: Any
    event: str
    fault: str | None = None
    """The id of the one that hit it."""
    headers: dict[str, str]
    id: int
    message_id: str
    next_attempt: datetime | None = None
    state: Literal["pending", "delivered", "failed", "refused", "dropped", "recorded"]
    step: int
    """The place in the message's timeline of what caused it."""
    to: str
    """The message's recipient."""
    url: str
    vendor: str


@dataclass(frozen=True, kw_only=True)
class QasFile:
    account: str
    at: datetime
    """When it came to this state."""
    due: datetime | None = None
    """When the job ends, or the result is removed."""
    folder: str | None = None
    """incoming or outgoing. A rejected file is in neither."""
    name: str
    reason: str | None = None
    """For a rejection."""
    records: int | None = None
    results: dict[str, int] | None = None
    """Records by result, once the job is done."""
    size: int
    state: Literal["uploading", "processing", "stalled", "done", "rejected"]


@dataclass(frozen=True, kw_only=True)
class EverestProvenance:
    account: str
    cached: list[str]
    """The fields that came from the cache."""
    event_time_defaulted: bool | None = None
    """It had no eventTime, and has the time of its arrival."""
    received_at: datetime
    timeline: int
    """The id of its message's timeline."""


@dataclass(frozen=True, kw_only=True)
class EverestEvent:
    mockmail: EverestProvenance = field(metadata={"wire": "_mockmail"})
    attempts: int | None = None
    bounce_code: int | None = field(default=None, metadata={"wire": "bounceCode"})
    device_ip: str | None = field(default=None, metadata={"wire": "deviceIP"})
    dkim_domain: str | None = field(default=None, metadata={"wire": "dkimDomain"})
    dkim_result: str | None = field(default=None, metadata={"wire": "dkimResult"})
    event: str
    event_time: int | None = field(default=None, metadata={"wire": "eventTime"})
    fbl_domain: str | None = field(default=None, metadata={"wire": "fblDomain"})
    from_: str | None = field(default=None, metadata={"wire": "from"})
    ip: str | None = None
    message_id: str | None = field(default=None, metadata={"wire": "messageId"})
    method: str | None = None
    properties: dict[str, Any] | None = None
    reason: str | None = None
    send_time: int | None = field(default=None, metadata={"wire": "sendTime"})
    smtp_from: str | None = field(default=None, metadata={"wire": "smtpFrom"})
    smtp_log: str | None = field(default=None, metadata={"wire": "smtpLog"})
    smtp_to: str | None = field(default=None, metadata={"wire": "smtpTo"})
    spf_domain: str | None = field(default=None, metadata={"wire": "spfDomain"})
    spf_result: str | None = field(default=None, metadata={"wire": "spfResult"})
    subject: str | None = None
    tags: list[str] | None = None
    to: str | None = None
    url: str | None = None
    user_agent: str | None = field(default=None, metadata={"wire": "userAgent"})


@dataclass(frozen=True, kw_only=True)
class EverestTimeline:
    events: list[EverestEvent]
    """By eventTime, oldest first."""
    id: int
    message_id: str | None = field(default=None, metadata={"wire": "messageId"})


@dataclass(frozen=True, kw_only=True)
class EverestDiscard:
    account: str
    at: datetime
    field: str | None = None
    index: int | None = None
    """The event's place in its batch, from 0."""
    reason: str
    scope: str
    """What is lost: body, event or field."""


@dataclass(frozen=True, kw_only=True)
class Webhook:
    events: list[str] | None = None
    """For surenotify: only these. All five if left out."""
    gate: str | None = None
    """For sp247: only this gate. All of the account's if left out."""
    url: str
    """Where they are posted."""
    vendor: str
    """One that has callbacks: surenotify or sp247."""
