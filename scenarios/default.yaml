# yaml-language-server: $schema=schema.json
version: 1
description: The built-in mailboxes. Every other scenario lies over this one.

mailboxes:
  - name: bounce
    match: bounce@mockmail.test
    description: Bounces for good after 1 s.
    timeline:
      - {after: 1s, do: bounce, code: 550, status: 5.1.1, reason: User unknown}

  - name: late-bounce
    match: late-bounce@mockmail.test
    description: Is delivered, and bounces 10 s later.
    timeline:
      - {after: 1s, do: deliver}
      - {after: 10s, do: bounce, code: 550, status: 5.1.1, reason: User unknown}

  - name: full
    match: full@mockmail.test
    description: Bounces for now, because the mailbox is full.
    timeline:
      - {after: 1s, do: bounce, code: 452, status: 4.2.2, reason: Mailbox full}

  - name: blocked
    match: blocked@mockmail.test
    description: Exists, but refuses the mail by policy.
    validity: verified
    timeline:
      - {after: 1s, do: bounce, code: 554, status: 5.7.1, reason: Message refused by policy}

  - name: greylist
    match: greylist@mockmail.test
    description: Is deferred, and delivered 5 min later.
    timeline:
      - {after: 1s, do: defer, code: 451, status: 4.7.1, reason: "Greylisted, try again later"}
      - {after: 5m, do: deliver}

  - name: stuck
    match: stuck@mockmail.test
    description: Is deferred until the vendor gives up.
    timeline:
      - {after: 1s, do: defer, code: 421, reason: Service not available}

  - name: open
    match: open@mockmail.test
    description: Is delivered and opened.
    timeline:
      - {after: 1s, do: deliver}
      - {after: 5s, do: open}

  - name: click
    match: click@mockmail.test
    description: Is delivered and opened, and the first link is followed.
    timeline:
      - {after: 1s, do: deliver}
      - {after: 5s, do: open}
      - {after: 5s, do: click, link: 0}

  - name: complaint
    match: complaint@mockmail.test
    description: Is delivered and reported as spam.
    timeline:
      - {after: 1s, do: deliver}
      - {after: 5s, do: complain}

  - name: unsubscribe
    match: unsubscribe@mockmail.test
    description: Is delivered, and the reader unsubscribes.
    timeline:
      - {after: 1s, do: deliver}
      - {after: 5s, do: unsubscribe}

  - name: reply
    match: reply@mockmail.test
    description: Is delivered and answered.
    timeline:
      - {after: 1s, do: deliver}
      - {after: 5s, do: reply, reason: "Thank you, I have received it."}

  - name: out-of-office
    match: out-of-office@mockmail.test
    description: Is delivered, and an automatic answer comes back.
    timeline:
      - {after: 1s, do: deliver}
      - {after: 5s, do: notice, reason: I am out of the office and will read your mail when I return.}

  - name: disposable
    match: disposable@mockmail.test
    description: Is delivered, to a throw-away address.
    validity: disposable

  - name: spamtrap
    match: spamtrap@mockmail.test
    description: Is delivered, to a spam trap.
    validity: illegitimate

  - name: slow
    match: slow@mockmail.test
    description: Is delivered, but outlasts any validation's timeout.
    lookup: 1h

  # The address in QAS's own example.
  - match: fake-address@example.com
    like: bounce

  - name: deliver
    match: "*"
    description: Every other address is delivered after 1 s.
    timeline:
      - {after: 1s, do: deliver}
