# yaml-language-server: $schema=schema.json
version: 1
description: All mail bounces, the built-in mailboxes' too. The address decides how.

mailboxes:
  - {match: "*.net", like: late-bounce}
  - {match: "*.org", like: full}
  - {match: "*@gmail.com", like: blocked}
  - {match: "*", like: bounce}
