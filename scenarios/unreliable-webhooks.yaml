# yaml-language-server: $schema=schema.json
version: 1
description: Webhooks and gate reports come twice, late, out of order, wrongly signed or never.

# The first fault that hits decides, and each counts only what the ones above let by.
faults:
  - {callback: duplicate, every: 3}
  - {callback: drop, every: 4}
  - {callback: late, by: 5m, every: 4}
  - {callback: reorder, every: 3}
  - {callback: bad-signature, every: 3}
