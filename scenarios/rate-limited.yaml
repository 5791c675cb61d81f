# yaml-language-server: $schema=schema.json
version: 1
description: Each vendor takes 5 HTTP requests in 10 s, and answers the rest with 429.

faults:
  - {vendor: surenotify, rate_limit: &limit {requests: 5, per: 10s}}
  - {vendor: sp247, rate_limit: *limit}
  - {vendor: eevid, rate_limit: *limit}
  - {vendor: qas, rate_limit: *limit}
  - {vendor: everest, rate_limit: *limit}
