"""Usage: client.py LIBRARY TARGET. Each client is written as an app that knows nothing of mockmail would be."""

import asyncio
import sys

library, target = sys.argv[1:]
headers = {"x-api-key": "test-key", "Content-Type": "application/json"}
with open("mail.json", "rb") as file:
    body = file.read()


def use_urllib():
    from urllib.request import Request, urlopen
    return urlopen(Request(target, body, headers)).read()


def use_http_client():
    from http.client import HTTPConnection, HTTPSConnection
    scheme, _, host, path = target.split("/", 3)
    connection = (HTTPSConnection if scheme == "https:" else HTTPConnection)(host)
    connection.request("POST", "/" + path, body, headers)
    return connection.getresponse().read()


def use_urllib3():
    import urllib3
    return urllib3.PoolManager().request("POST", target, body=body, headers=headers).data


def use_requests():
    import requests
    return requests.post(target, data=body, headers=headers).text


def use_httpx():
    import httpx
    return httpx.post(target, content=body, headers=headers).text


def use_httpx_transport():
    import httpx
    transport = httpx.HTTPTransport(retries=1, trust_env=False, verify="unrelated-ca.pem")
    return httpx.Client(transport=transport, trust_env=False).post(target, content=body, headers=headers).text


def use_httpx_uvloop():
    import httpx
    import uvloop

    async def post():
        async with httpx.AsyncClient() as client:
            return (await client.post(target, content=body, headers=headers)).text
    uvloop.install()
    return asyncio.run(post())


def use_aiohttp(resolver="ThreadedResolver"):
    import aiohttp

    async def post():
        connector = aiohttp.TCPConnector(resolver=getattr(aiohttp.resolver, resolver)())
        async with aiohttp.ClientSession(connector=connector) as session:
            return await (await session.post(target, data=body, headers=headers)).text()
    return asyncio.run(post())


def use_aiohttp_aiodns():
    import uvloop
    uvloop.install()
    return use_aiohttp("AsyncResolver")


def use_gevent():
    from gevent import monkey
    monkey.patch_all()
    return use_requests()


def use_eventlet():
    import eventlet
    eventlet.monkey_patch()
    return use_urllib()


def use_tornado():
    from tornado.httpclient import HTTPClient
    return HTTPClient().fetch(target, method="POST", body=body, headers=headers).body


def use_pycurl():
    import pycurl
    curl = pycurl.Curl()
    curl.setopt(curl.URL, target)
    curl.setopt(curl.POSTFIELDS, body)
    curl.setopt(curl.HTTPHEADER, [f"{name}: {value}" for name, value in headers.items()])
    return curl.perform_rb()


def use_smtplib():
    import smtplib
    import ssl
    with smtplib.SMTP(target, 587) as smtp:
        smtp.starttls(context=ssl.create_default_context())
        return smtp.sendmail("sender@example.com", ["jo@example.org"], "Subject: Hi\n\nHello\n")


def use_paramiko():
    import paramiko
    with paramiko.SSHClient() as ssh:
        ssh.set_missing_host_key_policy(paramiko.AutoAddPolicy())
        ssh.connect(target, username="test", password="test", look_for_keys=False, allow_agent=False)
        return ssh.open_sftp().listdir()


print(globals()["use_" + library]())
