#!/bin/sh
# Usage: client.sh PROGRAM TARGET
set -eu
key='x-api-key: test-key' type='Content-Type: application/json'
case $1 in
  curl) curl -q -sS --fail "$2" -H "$key" -H "$type" --data-binary @mail.json ;;
  wget) wget -q -O - "$2" --header "$key" --header "$type" --post-file mail.json ;;
  swaks) swaks --server "$2" --from sender@example.com --to jo@example.org ;;
  curl-smtp) curl -q -sS "smtp://$2" --mail-from sender@example.com --mail-rcpt jo@example.org -T mail.eml ;;
  sftp)
    known=$(mktemp)
    curl -q -sS "$MOCKMAIL_URL/_mockmail/known_hosts" >"$known"
    echo ls | sshpass -p test sftp -F none -o UserKnownHostsFile="$known" -o StrictHostKeyChecking=yes "test@$2"
    ;;
  chromium)
    # The manual's recipe:
    chromium --user-data-dir="$(mktemp -d)" --no-proxy-server \
      --host-resolver-rules="$MOCKMAIL_RESOLVER_RULES" \
      --ignore-certificate-errors-spki-list="$MOCKMAIL_CA_SPKI" \
      --headless --disable-gpu --dump-dom "$2"
    ;;
esac
