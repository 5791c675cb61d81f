description: Healthy for 5 minutes, degraded for 10, down for 10, and then well again.

phases:
  - name: healthy
    for: 5m

  - name: degraded
    for: 10m
    mailboxes:
      - {name: a fifth bounces, match: "*", probability: 0.2, like: bounce}
    faults:
      - {name: slow replies, delay: 200ms, jitter: 300ms}

  - name: outage
    for: 10m
    faults:
      - {name: HTTP is down, status: 503, headers: {Retry-After: 60}}
      - {name: SMTP is down, smtp: connect, reply: 421 4.3.2 Service not available}
      - {name: SFTP is down, sftp: refuse-login}

  - name: recovered
