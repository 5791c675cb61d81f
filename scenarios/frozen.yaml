# yaml-language-server: $schema=schema.json
version: 1
description: Time stands still until it is advanced.

clock: {frozen: true}
