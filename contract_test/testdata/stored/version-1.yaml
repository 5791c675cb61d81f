# Every key of format version 1.
$schema: schema.json
version: 1
description: All of it.
seed: 1
clock: {start: 2026-01-05T09:00:00Z, frozen: true, speed: 2}
mailboxes:
  - match: "*@all.example"
    name: all
    description: Every step.
    validity: unknown
    detail: acceptAll
    lookup: 1s
    timeline:
      - {after: 1d, do: defer, code: 451, status: 4.7.1, reason: Later}
      - {do: deliver}
      - {do: open, user_agent: Reader/1}
      - {do: click, link: 1}
      - {do: complain}
      - {do: unsubscribe}
      - {do: reply}
      - {do: notice}
      - {do: bounce, vendors: {sp247: {code: 1007, text: Spam}}}
  - {match: a@example.com, like: all}
faults:
  - {vendor: qas, operation: validate, recipient: "*", host: api2.qasemail.qas.com, skip: 1, times: 1, every: 2, probability: 0.5, status: 500}
  - {from: 1m, until: 2027-01-01T00:00:00Z, body: {a: 1}, headers: {A: b}, delay: 1ms, jitter: 1ms}
  - {drop: after}
  - {hang: true}
  - {truncate: true, bytes: 1}
  - {proxy_error: 502}
  - {rate_limit: {requests: 1, per: 1s}}
  - {callback: late, by: 1m, event: bounce}
  - {sftp: missing-rows, rows: 2}
  - {smtp: rcpt, reply: 450 4.2.0 Busy}
  - {smtp: data, drop: before}
history:
  - {vendor: surenotify, account: k2, count: 3, over: 1d}
vendors:
  surenotify:
    api_key: k1
    webhooks: {delivery: &url "http://127.0.0.1:9/", open: *url, click: *url, bounce: *url, complaint: *url}
    domains: {a.example: {verified: true}, b.example: {after: 1m}, c.example: {never: true}}
    accounts: [{api_key: k2}]
    quirks: {lone_webhook_as_object: true, sign_numeric_type: true, boolean_valid: true, verified_senders_only: true}
  sp247:
    username: u1
    password: p
    platform_id: P
    partner_id: 1
    gates: {g: {url: *url, username: u, password: p, headers: {A: b}}}
    accounts: [{username: u2, password: p, platform_id: P, partner_id: 2}]
    quirks: {unknown_ref_is_3000: true, keep_after_expiry: true}
  eevid:
    users: [{email: a@example.com, private_key: k1, password: p, admin: true}]
    hourly_limit: 10
    accounts: [{users: [{email: b@example.com, private_key: k2}]}]
    quirks: {error_statuses: true, search_as_array: true, give_up_after_1h: true}
  qas:
    username: u1
    password: p
    key: k1
    referers: [shop.example.com]
    notify: ops@example.com
    job_time: 1m
    referer_quota: {requests: 1, per: 1m}
    accounts: [{username: u2, password: p, key: k2}]
    quirks: {older_edition: true, any_line_ends: true}
  everest:
    integration_key: aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa
    token: t
    accounts: [{integration_key: bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb}]
    quirks: {report_discards: true}
