# yaml-language-server: $schema=schema.json
version: 1
description: Wherever a vendor's document can be read in two ways, take the other one.

vendors:
  surenotify:
    quirks:
      lone_webhook_as_object: true
      sign_numeric_type: true
      boolean_valid: true
      verified_senders_only: true
      long_message_ids: true
  sp247:
    quirks:
      unknown_ref_is_3000: true
      keep_after_expiry: true
  eevid:
    quirks:
      error_statuses: true
      search_as_array: true
      give_up_after_1h: true
  qas:
    quirks:
      older_edition: true
      any_line_ends: true
  everest:
    quirks:
      report_discards: true
