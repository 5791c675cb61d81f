# yaml-language-server: $schema=schema.json
version: 1
description: Every vendor is down, on every protocol.

faults:
  - {status: 503}
  - {sftp: refuse-login}
  - {smtp: connect, reply: 421 4.3.2 Service not available}
