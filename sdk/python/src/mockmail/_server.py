"""Starts or joins a server."""

import atexit
import os
import sys
from collections.abc import Sequence
from types import TracebackType

from . import replies
from ._client import Client
from ._errors import MockmailError, UnmetExpectations
from ._process import Process
from ._sandbox import Sandbox
from ._scenario import Layer, Scenario, to_body, to_layers
from ._snapshot import File
from ._verdict import default_is_excused, fetch_evidence, fetch_verdict, is_success, unmet_in
from ._wire import decode, to_json, to_segment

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
        self._open: dict[str, Sandbox] = {}
        self._inherited = False  # a sandbox has had the server's expectations
        self._judging_pid: int | None = os.getpid()  # a forked child judges nothing, and neither does a second close
        try:
            self._addresses = self._find_addresses()
            self._shipped = {s["name"]: s["source"] for s in self._client.items("v1/scenarios")}
            self._lowest_layers = self._share(to_layers(scenarios, self._shipped))
        except BaseException:
            self._stop()
            raise
        if process:  # the sandboxes of a server that is joined outlive this process, and may be meant to
            atexit.register(self._close_at_exit)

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
        sandbox = Sandbox(self._client, decode(replies.SandboxInfo, reply), self._addresses, self._scenario_body,
                          self._forget)
        self._open[sandbox.id], self._inherited = sandbox, True
        if snapshot is not None:
            try:
                sandbox.restore(snapshot)
            except MockmailError:
                sandbox._delete(excused=True)
                raise
        return sandbox

    def close(self) -> None:
        """Stops the server, unless it was joined.

        Raises UnmetExpectations for a sandbox that is still open or for the server's own scenario, or MockmailError if
        their expectations cannot be checked.
        """
        try:
            if self._judging_pid == os.getpid():
                self._judge()
        finally:
            self._stop()

    def __enter__(self) -> "Server":
        return self

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None,
                 traceback: TracebackType | None) -> None:
        if is_success(error):
            self.close()
        else:
            self._stop()  # the block's own error says more

    def _stop(self) -> None:
        self._judging_pid = None
        atexit.unregister(self._close_at_exit)
        self._client.close()
        if self._process:
            self._process.stop()

    def _close_at_exit(self) -> None:
        try:
            self.close()
        except MockmailError as error:
            print(f"mockmail: a server was left open at exit.\n{error}", file=sys.stderr, flush=True)
            try:
                sys.stdout.flush()
            finally:
                os._exit(1)  # an exit handler has no other way to change the exit code

    def _forget(self, id: str) -> None:
        self._open.pop(id, None)

    def _judge(self) -> None:
        if not self._inherited and self._lowest_layers_have_expectations():
            raise UnmetExpectations("The expectations of the server's scenarios were never checked: on the server of "
                                    "MOCKMAIL_URL they apply only to sandboxes from sandbox(), and none was made.")
        had_scenario = {id: sandbox._had_scenario for id, sandbox in self._open.copy().items()}
        if self._process:
            had_scenario["default"] = True
        unmet, unknown = [], []
        for id in had_scenario:
            try:
                text = unmet_in(fetch_verdict(self._client, id))
                if text and not (id == "default" and default_is_excused(self._client, self._inherited)):
                    unmet.append(f"{text}\n\n{fetch_evidence(self._client, id)}")
            except MockmailError as error:
                if had_scenario[id]:  # one that was left to expire, and never had a scenario, has lost nothing
                    unknown.append(f"The expectations of sandbox {id} cannot be checked: {error}")
        if unmet or unknown:
            raise (UnmetExpectations if unmet else MockmailError)("\n\n".join(unmet + unknown))

    def _lowest_layers_have_expectations(self) -> bool:
        """Asks the server, which alone can read a scenario."""
        if not self._lowest_layers:
            return False
        reply = self._client.json("POST", "v1/sandboxes", {"inherit": "false"}, to_body(self._lowest_layers))
        id = decode(replies.SandboxInfo, reply).id
        try:
            return bool(fetch_verdict(self._client, id).checks)
        finally:
            self._client.call("DELETE", f"v1/sandboxes/{to_segment(id)}", {"skipped": "true"})

    def _find_addresses(self) -> replies.Addresses:
        reply = self._client.json("GET", "v1/server")
        if not isinstance(addresses := reply.get("addresses"), dict):
            raise self._client.strange_reply(to_json(reply).encode())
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
