# yaml-language-server: $schema=schema.json
version: 1
description: Replies are slow, and about one in three is lost, cut short or a proxy's error page.

faults:
  - {delay: 20ms, jitter: 200ms}
  - {probability: 0.1, drop: before}
  - {probability: 0.1, drop: after}
  - {probability: 0.1, truncate: true}
  - {probability: 0.1, proxy_error: 502}
  - {probability: 0.2, smtp: data, drop: after}
  - {probability: 0.2, sftp: cut, bytes: 16}
