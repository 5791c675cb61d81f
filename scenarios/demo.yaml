# yaml-language-server: $schema=schema.json
version: 1
description: A lively week of history at the three senders, and readers who react.

history:
  - {vendor: surenotify, count: 120, over: 7d}
  - {vendor: sp247, count: 60, over: 7d}
  - {vendor: eevid, count: 40, over: 7d}

mailboxes:
  - match: "*@fans.example"
    description: Reads at once, clicks, and comes back later.
    timeline:
      - {after: 2s, do: deliver}
      - {after: 10s, do: open}
      - {after: 10s, do: click}
      - {after: 1h, do: open}
  - match: "*@closed.example"
    like: bounce
