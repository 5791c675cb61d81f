# yaml-language-server: $schema=schema.json
version: 1
description: QAS batches go wrong in a new way each time, and then work.

faults:
  - {vendor: qas, sftp: refuse-login, times: 1}
  - {vendor: qas, sftp: cut, bytes: 16, times: 1}
  - {vendor: qas, sftp: disk-full, times: 1}
  - {vendor: qas, sftp: stall, by: 1h, times: 1}
  - {vendor: qas, sftp: missing-rows, skip: 1, times: 1}
