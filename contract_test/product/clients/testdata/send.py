import os
import sys
import urllib.request

library, body = sys.argv[1:]
url = "https://mail.surenotifyapi.com/v1/messages"
headers = {"x-api-key": os.environ["MOCKMAIL_SURENOTIFY_API_KEY"], "Content-Type": "application/json"}

if library == "requests":
    import requests

    assert requests.utils.get_environ_proxies(url)["https"] == os.environ["MOCKMAIL_URL"]
    print(requests.post(url, data=body, headers=headers).text)
else:
    assert urllib.request.getproxies()["https"] == os.environ["MOCKMAIL_URL"]
    assert not urllib.request.proxy_bypass("mail.surenotifyapi.com")
    print(urllib.request.urlopen(urllib.request.Request(url, body.encode(), headers)).read().decode())
