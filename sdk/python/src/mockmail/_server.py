"""Starts or joins a server."""

import os
from collections.abc import Sequence

from . import replies
from ._client import Client
from ._errors import MockmailError
from ._process import Process
from ._sandbox import Sandbox
from ._scenario import Layer, Scenario, to_body, to_layers
from ._snapshot import File
from ._wire import decode

__tracebackhide__ = True

LABEL_BYTES = 200
ALL_LAYERS = 2**31 - 1
ADDRESS_VARIABLES = {
    "https": "MOCKMAIL_HTTPS_URL", "sftp": "MOCKMAIL_SFTP_ADDR", "smtp": "MOCKMAIL_SMTP_ADDR",
    "smtps": "MOCKMAIL_SMTPS_ADDR",
}


def start(*scenarios: Scenario, seed: int | None = None, args: Sequence[str] = ()) -> "Server":
    """Starts a server on free ports, or joins the one in MOCKMAIL_URL.

    The scenarios lie under that of every sandbox, the first lowest. args are further flags of `mockmail serve`.
    A server that is joined keeps its own seed and flags.
    """
    if isinstance(args, str):
        raise MockmailError(f"args is a list of flags, not the string {args!r}")
    if url := os.environ.get("MOCKMAIL_URL"):
        return Server(url, None, scenarios)
    process = Process([*args] if seed is None else [f"--seed={seed}", *args])
    return Server(process.url, process, scenarios)


class Server:
    """A running mockmail. start() gives one. Any thread may call it."""

    def __init__(self, url: str, process: Process | None, scenarios: tuple[Scenario, ...]) -> None:
        self._client = Client(url, os.environ.get("MOCKMAIL_TOKEN"))
        self._process = process
        try:
            self._addresses = self._find_addresses()
            self._shipped = {s["name"]: s["source"] for s in self._client.json("GET", "v1/scenarios")["items"]}
            self._lowest_layers = self._share(to_layers(scenarios, self._shipped))
        except BaseException:
            self.close()
            raise

    def __repr__(self) -> str:
        return f"<mockmail server at {self.url}>"

    @property
    def url(self) -> str:
        """The base URL of every vendor's HTTP API, and of the dashboard."""
        return self._client.url

    @property
    def addresses(self) -> replies.Addresses:
        """Where the server listens for HTTP, HTTPS, SFTP and SMTP."""
        return self._addresses

    def ca_cert(self) -> str:
        """Returns the certificate, in PEM, that a client has to trust for HTTPS and STARTTLS."""
        return self._client.call("GET", "ca.pem").decode()

    def known_hosts(self) -> str:
        """Returns the SFTP server's keys, as lines of a known_hosts file."""
        return self._client.call("GET", "known_hosts").decode()

    def sandbox(self, *scenarios: Scenario, label: str = "", snapshot: bytes | File | None = None) -> Sandbox:
        """Makes a sandbox with fresh credentials and a frozen clock. Its scenarios lie over the server's.

        In place of scenarios, it can start from a snapshot.
        """
        if scenarios and snapshot is not None:
            raise MockmailError("a snapshot has its own scenario, so give either a snapshot or scenarios")
        cut_label = label.encode(errors="replace")[:LABEL_BYTES].decode(errors="ignore")
        reply = self._client.json("POST", "v1/sandboxes", {"inherit": "true", "label": cut_label},
                                  self._scenario_body(scenarios))
        sandbox = Sandbox(self._client, decode(replies.SandboxInfo, reply), self._addresses, self._scenario_body)
        if snapshot is not None:
            try:
                sandbox.restore(snapshot)
            except MockmailError:
                sandbox._delete(excused=True)
                raise
        return sandbox

    def close(self) -> None:
        """Stops the server, unless it was joined."""
        self._client.close()
        if self._process:
            self._process.stop()

    def __enter__(self) -> "Server":
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def _find_addresses(self) -> replies.Addresses:
        addresses = self._client.json("GET", "v1/server")["addresses"]
        if not self._process:  # behind a port mapping, the variables of `mockmail env` know better than the server
            addresses |= {key: value for key, name in ADDRESS_VARIABLES.items() if (value := os.environ.get(name))}
        return decode(replies.Addresses, addresses | {"http": self.url})

    def _share(self, layers: list[Layer]) -> list[Layer]:
        """Lets our own server hand the layers down. Returns those that each sandbox has to bring along instead."""
        if not layers or not self._process:
            return layers
        self._client.json("PUT", "v1/sandboxes/default/scenario", {"keep": ALL_LAYERS}, to_body(layers))
        return []

    def _scenario_body(self, scenarios: tuple[Scenario, ...]) -> bytes:
        return to_body(self._lowest_layers + to_layers(("frozen", *scenarios), self._shipped))
