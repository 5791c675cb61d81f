"""Snapshots as files."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import TypeAlias

from ._errors import MockmailError

__tracebackhide__ = True

File: TypeAlias = str | os.PathLike[str]


def read(snapshot: bytes | File) -> bytes:
    if isinstance(snapshot, (bytes, bytearray, memoryview)):
        return bytes(snapshot)
    try:
        return Path(snapshot).read_bytes()
    except (OSError, TypeError, ValueError) as error:
        raise MockmailError(f"cannot read the snapshot {snapshot}: {error}") from None


def write(file: File, content: bytes) -> None:
    """Writes it whole or not at all, and for its owner alone, since it holds mail and credentials."""
    try:
        folder = Path(file).parent
        folder.mkdir(parents=True, exist_ok=True)
        handle, draft = tempfile.mkstemp(prefix=".mockmail-", dir=folder)
        try:
            with open(handle, "wb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(handle)
            os.replace(draft, file)
        except BaseException:
            with suppress(OSError):
                os.unlink(draft)
            raise
    except (OSError, TypeError, ValueError) as error:
        raise MockmailError(f"cannot write the snapshot {file}: {error}") from None
