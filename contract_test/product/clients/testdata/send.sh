# Each send.* posts its argument to Surenotify's real address, as an unmodified
# app would, and prints the reply. First it makes sure that the call is redirected.
set -eu
[ "$https_proxy" = "$MOCKMAIL_URL" ]
case "$no_proxy" in *surenotify* | *'*'*) exit 9 ;; esac
curl -q -sS https://mail.surenotifyapi.com/v1/messages -H "x-api-key: $MOCKMAIL_SURENOTIFY_API_KEY" --json "$1"
