"""Packs the Python SDK and a binary into a wheel."""

import base64
import csv
import hashlib
import io
import struct
from pathlib import Path

from . import pyproject
from .binaries import Binary
from .containers import File, under, write_zip
from .tools import ROOT, BuildError
from .versions import Version

_SDK = ROOT / "sdk" / "python"
_LC_BUILD_VERSION = 0x32


def pack(out: Path, version: Version, binary: Binary) -> None:
    name = f"mockmail-{version.pep440}"
    tags = _platform_tags(binary)
    wheel = "Wheel-Version: 1.0\nGenerator: mockmail scripts/dist\nRoot-Is-Purelib: false\n"
    wheel += "".join(f"Tag: py3-none-{tag}\n" for tag in tags)
    info = [*pyproject.describe(_SDK, version), File("WHEEL", wheel.encode()), *under("licenses", binary.licences)]
    files = [*under("mockmail", [*_sources(), *under("bin", [binary.file])]), *under(f"{name}.dist-info", info)]
    files.append(_record(f"{name}.dist-info/RECORD", files))
    write_zip(out / f"{name}-py3-none-{'.'.join(tags)}.whl", files)


def _sources() -> list[File]:
    top = _SDK / "src" / "mockmail"
    names = sorted(path.relative_to(top).as_posix() for path in top.rglob("*") if path.is_file())
    # A working copy also holds what Python and editors have left, and perhaps a binary for trying things.
    return [
        File(name, (top / name).read_bytes())
        for name in names
        if not name.startswith("bin/")
        and not name.endswith("~")
        and not any(part.startswith((".", "__pycache__")) for part in name.split("/"))
    ]


def _platform_tags(binary: Binary) -> list[str]:
    arm = binary.platform.arch == "arm64"
    if binary.platform.os == "windows":
        return [f"win_{binary.platform.arch}"]
    if binary.platform.os == "darwin":
        return [f"macosx_{_lowest_macos(binary.file.data)}_0_{'arm64' if arm else 'x86_64'}"]
    # The binary is static, so it runs with any C library. manylinux2014 is an older pip's name for manylinux_2_17.
    machine = "aarch64" if arm else "x86_64"
    return [f"{libc}_{machine}" for libc in ("manylinux2014", "manylinux_2_17", "musllinux_1_1")]


def _lowest_macos(macho: bytes) -> int:
    """Reads the major version that Go's linker has asked for, since it rises with Go's releases."""
    (commands,) = struct.unpack_from("<I", macho, 16)
    offset = 32
    for _ in range(commands):
        command, size, _, lowest = struct.unpack_from("<4I", macho, offset)
        if command == _LC_BUILD_VERSION:
            return int(lowest >> 16)
        offset += size
    raise BuildError("the macOS binary does not say which macOS it needs")


def _record(name: str, files: list[File]) -> File:
    text = io.StringIO()
    rows = csv.writer(text, lineterminator="\n")
    for file in files:
        digest = base64.urlsafe_b64encode(hashlib.sha256(file.data).digest()).rstrip(b"=").decode()
        rows.writerow([file.name, f"sha256={digest}", len(file.data)])
    rows.writerow([name, "", ""])
    return File(name, text.getvalue().encode())
