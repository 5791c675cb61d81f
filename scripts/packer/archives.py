"""Packs the archive that a person downloads."""

from pathlib import Path

from .binaries import Binary
from .containers import File, under, write_tar, write_zip
from .tools import ROOT
from .versions import Version


def pack(out: Path, version: Version, binary: Binary) -> None:
    name = f"mockmail-{version.semver}-{binary.platform.os}-{binary.platform.arch}"
    files = under(name, [binary.file, File("README.md", (ROOT / "README.md").read_bytes()), *binary.licences])
    if binary.platform.os == "windows":
        write_zip(out / f"{name}.zip", files)
    else:
        write_tar(out / f"{name}.tar.gz", files)
