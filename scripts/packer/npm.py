"""Packs the npm packages: the SDK, and one with the binary for each platform."""

import json
import shutil
from pathlib import Path
from typing import Any

from .binaries import Binary
from .containers import File, under, write_tar
from .platforms import Platform
from .tools import ROOT, run
from .versions import Version

_SDK = ROOT / "sdk" / "node"
_NODE_NAMES = {"windows": "win32", "amd64": "x64"}

Manifest = dict[str, Any]


def pack_sdk(out: Path, version: Version, platforms: list[Platform]) -> None:
    manifest = _source_manifest()
    # The compiler is a dev dependency, which NODE_ENV=production would leave out.
    run("npm", "ci", "--ignore-scripts", "--include=dev", "--prefer-offline", "--no-audit", "--no-fund", cwd=_SDK)
    if (_SDK / "dist").exists():  # the compiler never removes the output of a source that is gone
        shutil.rmtree(_SDK / "dist")
    run("npm", "run", "build", cwd=_SDK)

    for key in ("devDependencies", "scripts", "private"):
        manifest.pop(key, None)
    manifest["version"] = version.semver
    # Only those that are built: npm would ask a registry for the others.
    manifest["optionalDependencies"] = {_package_name(platform): version.semver for platform in platforms}

    # npm knows best what "files" means.
    listing = json.loads(run("npm", "pack", "--dry-run", "--json", "--ignore-scripts", cwd=_SDK))
    names = sorted({file["path"] for file in listing[0]["files"]} - {"package.json", "LICENSE"})
    commands = {_SDK / path for path in manifest["bin"].values()}
    files = [File(name, (_SDK / name).read_bytes(), executable=_SDK / name in commands) for name in names]
    _write(out, manifest, [File("LICENSE", (ROOT / "LICENSE").read_bytes()), *files])


def pack_binary(out: Path, version: Version, binary: Binary) -> None:
    os, cpu = _node_names(binary.platform)
    manifest = {
        "name": _package_name(binary.platform),
        "version": version.semver,
        "description": f"The binary that the package mockmail runs on {os} {cpu}.",
        "license": _source_manifest()["license"],
        "os": [os],
        "cpu": [cpu],
        # Yarn would otherwise keep it in a zip file, from where it cannot be run.
        "preferUnplugged": True,
    }
    _write(out, manifest, [*under("bin", [binary.file]), *binary.licences])


def _source_manifest() -> Manifest:
    manifest: Manifest = json.loads((_SDK / "package.json").read_bytes())
    return manifest


def _node_names(platform: Platform) -> tuple[str, str]:
    return _NODE_NAMES.get(platform.os, platform.os), _NODE_NAMES.get(platform.arch, platform.arch)


def _package_name(platform: Platform) -> str:
    return "-".join(["mockmail", *_node_names(platform)])


def _write(out: Path, manifest: Manifest, files: list[File]) -> None:
    described = File("package.json", json.dumps(manifest, indent=2).encode() + b"\n")
    write_tar(out / f"{manifest['name']}-{manifest['version']}.tgz", under("package", [described, *files]))
