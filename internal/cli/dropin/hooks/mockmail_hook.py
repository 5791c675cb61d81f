"""mockmail's hook for Python.

It sends connections for the vendors' hosts to mockmail, underneath every library that
uses Python's sockets, and makes every TLS context trust mockmail's CA. It patches a
module when the program imports it, since gevent must come before ssl and most programs
need neither. The Go package that writes steering.tsv describes it.
"""

from __future__ import annotations

import os
import sys

TYPE_CHECKING = False  # typing would slow every start
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping, Sequence
    from importlib.machinery import ModuleSpec
    from types import ModuleType
    from typing import Any

HERE = os.path.dirname(os.path.abspath(__file__))
FOLDER_IN_HEX = os.environ.get("PYTHONPATH", "").partition("/mockmail-client-")[2].split(os.pathsep)[0]
FOLDER = os.environ.get("MOCKMAIL_CLIENT_DIR") or os.fsdecode(bytes.fromhex(FOLDER_IN_HEX)) or HERE


def read_first(*paths: str) -> str:
    for path in paths:
        try:
            with open(path, encoding="utf-8", errors="surrogateescape") as file:
                return file.read()
        except OSError:
            continue
    return ""


TABLE = read_first(*(folder + "/steering.tsv" for folder in (FOLDER + "/private", FOLDER, HERE)))
ROWS = [line.split("\t") for line in TABLE.split("\n")]


def table(kind: str) -> list[list[str]]:
    return [row[1:] for row in ROWS if row[0] == kind]


MARKERS = {key: marker for name, marker in table("host") for key in (name, marker)}
ROUTES = {source: (host, int(port)) for source, host, port in table("route")}
NOWHERE = ("127.0.0.1", 0)
RELAY = next((row[0] for row in table("relay")), "")
VARIABLES = [(name, ours or os.environ.get("MOCKMAIL_URL", ""), theirs) for name, ours, theirs in table("variable")]
AUTHORITY = read_first(FOLDER + "/ca.pem")


def marker_of(host: object) -> str | None:
    name = host.decode("latin-1") if isinstance(host, bytes) else host
    return MARKERS.get(name.lower().rstrip(".")) if isinstance(name, str) else None


def steered_name(host: object) -> object:
    return marker_of(host) or host


def target_of(host: object, port: object) -> tuple[str, int]:
    for notice, in table("notice"):
        print(notice, file=sys.stderr)
    return ROUTES.get(f"{marker_of(host)}:{port}", NOWHERE)


def steered_address(address: object) -> object:
    if isinstance(address, tuple) and len(address) >= 2 and marker_of(address[0]):
        return target_of(address[0], address[1])
    return address


def for_child(env: Mapping[str, str] | None) -> Mapping[str, str] | None:
    """Put the proxy variables and the hooks back into a copy of os.environ."""
    if env is None or isinstance(next(iter(env), ""), bytes):
        return env
    if "MOCKMAIL_URL" not in env:  # it was made from scratch, and a PYTHONPATH from a wrapper lacks the folder
        return {"MOCKMAIL_CLIENT_DIR": FOLDER, **env} if HERE in str(env.get("PYTHONPATH")) else env
    if env.get("MOCKMAIL_CLIENT_DIR", FOLDER) != FOLDER:  # it belongs to another run
        return env
    changed = {**env, **{name: ours for name, ours, theirs in VARIABLES if ours and env.get(name, "") == theirs}}
    for name, ours, separator in table("hook"):
        own = os.fsdecode(env.get(name, ""))
        if ours not in own and not own.startswith("-T"):
            changed[name] = ours + separator + own if own else ours
    return changed


def steer(owner: object, name: str, position: int, keyword: str, change: Callable[[Any], object]) -> None:
    """Pass one argument of a function through change, if the owner has that function."""
    if not hasattr(owner, name):
        return
    original = getattr(owner, name)

    def steered(*args: object, **kwargs: object) -> object:
        if len(args) > position:
            args = (*args[:position], change(args[position]), *args[position + 1:])
        elif keyword in kwargs:
            kwargs[keyword] = change(kwargs[keyword])
        return original(*args, **kwargs)

    # This is functools.wraps. Importing functools would hide a program's own types.py or keyword.py.
    for attribute in ("__module__", "__name__", "__qualname__", "__doc__"):
        if hasattr(original, attribute):
            setattr(steered, attribute, getattr(original, attribute))
    vars(steered).update(getattr(original, "__dict__", {}), __wrapped__=original)
    setattr(owner, name, steered)


def patch_lookups(module: ModuleType) -> None:
    for name in ("getaddrinfo", "gethostbyname", "gethostbyname_ex"):
        steer(module, name, 0, "host", steered_name)


def patch_sockets(module: ModuleType) -> None:
    for name in ("connect", "connect_ex"):
        steer(module.socket, name, 1, "address", steered_address)


def patch_aiodns(module: ModuleType) -> None:
    for name in ("getaddrinfo", "gethostbyname"):
        steer(module.DNSResolver, name, 1, "host", steered_name)


def patch_proactor(module: ModuleType) -> None:
    steer(module.BaseProactorEventLoop, "sock_connect", 2, "address", steered_address)


def patch_uvloop(module: ModuleType) -> None:
    steer(module.Loop, "getaddrinfo", 1, "host", steered_name)
    steer(module.Loop, "sock_connect", 2, "address", steered_address)
    original = module.Loop.create_connection

    def create_connection(loop: object, factory: object, host: object = None, port: object = None,
                          **kwargs: object) -> object:
        if not marker_of(host):
            return original(loop, factory, host, port, **kwargs)
        if kwargs.get("ssl") and kwargs.get("server_hostname") is None:
            kwargs["server_hostname"] = host
        return original(loop, factory, *target_of(host, port), **kwargs)

    module.Loop.create_connection = create_connection


def trusting(context: Any) -> object:
    if AUTHORITY and context.verify_mode and not getattr(context, "trusts_mockmail", False):
        context.load_verify_locations(cadata=AUTHORITY)
        context.trusts_mockmail = True
    return context


def patch_ssl(module: ModuleType) -> None:
    for name in ("wrap_socket", "wrap_bio"):
        steer(module.SSLContext, name, 0, "self", trusting)


def patch_subprocess(module: ModuleType) -> None:
    steer(module.Popen, "__init__", 11, "env", for_child)


def patch_pycurl(module: ModuleType) -> None:
    """libcurl has sockets and TLS of its own. It takes the relay from the process's variables, but no CA."""
    def trust(curl: Any) -> None:
        curl.setopt(module.CAINFO, bundle)

    def reset(curl: object) -> None:
        original.reset(curl)
        trust(curl)

    original = module.Curl
    bundle = os.environ.get("CURL_CA_BUNDLE")
    if bundle:
        vars(module)["Curl"] = type("Curl", (original,), {"__init__": trust, "reset": reset})
    for name, *_values in VARIABLES:
        if RELAY and name.lower() != "no_proxy":
            os.putenv(name, RELAY)


PATCHES: dict[str, Callable[[ModuleType], None]] = {"ssl": patch_ssl, "pycurl": patch_pycurl}
if MARKERS:
    PATCHES.update({
        "_socket": patch_lookups, "socket": patch_sockets, "subprocess": patch_subprocess,
        "asyncio.proactor_events": patch_proactor, "uvloop": patch_uvloop, "aiodns": patch_aiodns,
        "gevent._socket3": patch_sockets, "eventlet.support.greendns": patch_lookups,
    })


def patch(name: str, module: ModuleType, report: Callable[[Exception], None]) -> None:
    """A module may be the program's own under a library's name, or a version that the patch does not fit."""
    try:
        PATCHES[name](module)
    except Exception as cause:
        report(RuntimeError(f"{name} cannot be patched: {cause}"))


class PatchingLoader:
    def __init__(self, spec: ModuleSpec, report: Callable[[Exception], None]) -> None:
        self.report = report
        self.spec = spec
        self.loader: Any = spec.loader

    def __getattr__(self, name: str) -> object:
        return getattr(self.loader, name)

    def exec_module(self, module: ModuleType) -> None:
        self.spec.loader = module.__loader__ = self.loader
        self.loader.exec_module(module)
        patch(self.spec.name, module, self.report)


class PatchingFinder:
    def __init__(self, report: Callable[[Exception], None]) -> None:
        self.report = report
        self.busy: set[str] = set()  # another finder of this kind may ask all the others in turn

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in PATCHES or name in self.busy:
            return None
        self.busy.add(name)
        try:
            finders = (finder for finder in sys.meta_path if hasattr(finder, "find_spec"))
            spec = next(filter(None, (finder.find_spec(name, path, target) for finder in finders)), None)
        finally:
            self.busy.remove(name)
        if spec is not None and hasattr(spec.loader, "exec_module"):
            spec.loader = PatchingLoader(spec, self.report)  # type: ignore[assignment]
        return spec


def hide_proxy() -> None:
    """Show os.environ as it was without mockmail. The process keeps the variables, for its children."""
    for name, ours, theirs in VARIABLES:
        if not ours or os.environ.get(name) not in (ours, RELAY or ours):
            continue
        if theirs:
            os.environ[name] = theirs
        else:
            del os.environ[name]
        os.putenv(name, ours)
    for name in ("execve", "posix_spawn", "posix_spawnp") if MARKERS else ():
        steer(os, name, 2, "env", for_child)


def install(report: Callable[[Exception], None]) -> None:
    for name, in table("file"):
        if not os.access(os.environ.get(name, ""), os.R_OK):
            os.environ.pop(name, None)
    for loaded in PATCHES.keys() & sys.modules.keys():
        patch(loaded, sys.modules[loaded], report)
    sys.meta_path.insert(0, PatchingFinder(report))
    hide_proxy()
