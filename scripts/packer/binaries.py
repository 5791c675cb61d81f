"""Compiles mockmail for a platform."""

import json
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path

from . import licences
from .containers import File
from .platforms import Platform
from .tools import run
from .versions import Version

_COMMAND = "./cmd/mockmail"
_VERSION_VARIABLE = "github.com/mockmail/mockmail/internal/front/control.release"
# These say where Go finds and keeps things. Any other setting, such as GOFLAGS or GOAMD64, could change the binary.
_KEPT_SETTINGS = (
    "GOAUTH", "GOCACHE", "GOINSECURE", "GOMODCACHE", "GONOPROXY", "GONOSUMDB", "GOPATH", "GOPRIVATE", "GOPROXY",
    "GOSUMDB", "GOTMPDIR", "GOTOOLCHAIN",
)


@dataclass(frozen=True)
class Binary:
    platform: Platform
    file: File
    licences: list[File]


def build(platform: Platform, version: Version) -> Binary:
    env = _environment(platform)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, platform.executable)
        flags = f"-ldflags=-s -w -X {_VERSION_VARIABLE}=v{version.semver}"
        run("go", "build", "-trimpath", "-buildvcs=false", flags, "-o", str(path), _COMMAND, env=env)
        file = File(path.name, path.read_bytes(), executable=True)
    return Binary(platform, file, licences.collect(_COMMAND, env))


def _environment(platform: Platform) -> dict[str, str]:
    kept: dict[str, str] = json.loads(run("go", "env", "-json", *_KEPT_SETTINGS))
    others = {name: value for name, value in os.environ.items() if not name.startswith(("GO", "CGO_"))}
    ours = {"GOENV": "off", "GOWORK": "off", "CGO_ENABLED": "0", "GOOS": platform.os, "GOARCH": platform.arch}
    return others | kept | ours
