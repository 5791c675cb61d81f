"""Writes tar.gz and zip files that hold nothing of this machine: no time, owner or umask."""

import gzip
import io
import stat
import tarfile
import zipfile
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

# Zip has no dates before 1980, in any time zone.
_TIME = datetime(2000, 1, 1, tzinfo=UTC)
# Level 9 is much slower, and saves little.
_LEVEL = 6


@dataclass(frozen=True)
class File:
    name: str
    data: bytes
    executable: bool = False

    @property
    def mode(self) -> int:
        return 0o755 if self.executable else 0o644


def under(folder: str, files: list[File]) -> list[File]:
    return [File(f"{folder}/{file.name}", file.data, file.executable) for file in files]


def write_tar(path: Path, files: list[File]) -> None:
    tar = io.BytesIO()
    with tarfile.open(fileobj=tar, mode="w") as archive:
        for file in files:
            entry = tarfile.TarInfo(file.name)
            entry.size, entry.mode, entry.mtime = len(file.data), file.mode, int(_TIME.timestamp())
            archive.addfile(entry, io.BytesIO(file.data))
    with gzip.GzipFile(path, "wb", _LEVEL, mtime=0) as compressed:
        compressed.write(tar.getvalue())


def write_zip(path: Path, files: list[File]) -> None:
    with zipfile.ZipFile(path, "w") as archive:
        for file in files:
            entry = zipfile.ZipInfo(file.name, _TIME.timetuple()[:6])
            # pip keeps the executable bit only of an entry that says it is a regular Unix file.
            entry.create_system = 3
            entry.external_attr = (stat.S_IFREG | file.mode) << 16
            archive.writestr(entry, file.data, zipfile.ZIP_DEFLATED, _LEVEL)
