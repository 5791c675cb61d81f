"""Experian QAS cleans a whole list: it goes up by SFTP, and comes back with a result in each row."""

import csv
import io
import os

import paramiko
from paramiko.hostkeys import HostKeyEntry

import clock
import web
from bugs import bug
from errors import Failure, Temporary
from mail import new_id
from retry import retry
from vendors.qas import USABLE

HOST, _, PORT = os.environ["MOCKMAIL_SFTP_ADDR"].rpartition(":")
TIMEOUT = 10
POLLS = 10


def usable_among(addresses: list[str]) -> list[str]:
    return [row["email"] for row in retry(lambda: run_job(addresses)) if row["result"] in USABLE]


def run_job(addresses: list[str]) -> list[dict[str, str]]:
    name = f"subscribers-{new_id()}.csv"
    upload = "".join(f"{line}\r\n" for line in ["email", *addresses])
    try:
        with paramiko.SSHClient() as ssh:
            sftp = log_in(ssh)
            sftp.putfo(io.BytesIO(upload.encode()), f"incoming/{name}")
            wait_for(sftp, name)
            with sftp.open(f"outgoing/{name}") as file:
                rows = list(csv.DictReader(file.read().decode().splitlines()))
    except (OSError, EOFError, paramiko.SSHException) as error:
        raise Temporary(f"SFTP failed: {error!r}") from error
    if len(rows) != len(addresses) and not bug("uncounted-rows"):
        raise Temporary(f"QAS returned {len(rows)} of {len(addresses)} rows")
    return rows


def log_in(ssh: paramiko.SSHClient) -> paramiko.SFTPClient:
    # A real shop would have the vendor's host key in its settings.
    for line in web.fetch("GET", "/_mockmail/known_hosts", timeout=TIMEOUT).splitlines():
        if (entry := HostKeyEntry.from_line(line)) and entry.key:
            ssh.get_host_keys().add(entry.hostnames[0], entry.key.get_name(), entry.key)
    ssh.connect(HOST, int(PORT), os.environ["MOCKMAIL_QAS_USERNAME"], os.environ["MOCKMAIL_QAS_PASSWORD"],
                timeout=TIMEOUT, look_for_keys=False, allow_agent=False)
    sftp = ssh.open_sftp()
    if channel := sftp.get_channel():
        channel.settimeout(TIMEOUT)
    return sftp


def wait_for(sftp: paramiko.SFTPClient, name: str) -> None:
    polls = 0
    while polls < POLLS or bug("endless-poll"):
        clock.wait(60)
        if name in sftp.listdir("outgoing"):
            return
        polls += 1
    raise Failure(f"QAS has not finished {name} in {POLLS} minutes")
