# yaml-language-server: $schema=schema.json
version: 1
description: All mail is deferred twice and arrives after 45 minutes.

mailboxes:
  - match: "*"
    validity: verified
    timeline:
      - {after: 30s, do: defer, code: 451, status: 4.7.1, reason: "Greylisted, try again later"}
      - {after: 14m30s, do: defer, code: 421, status: 4.4.5, reason: Too many connections}
      - {after: 30m, do: deliver}
