"""Finds the mockmail binary."""

import os
import shutil
from pathlib import Path

from ._errors import MockmailError

__tracebackhide__ = True


def find_binary() -> str:
    """Returns MOCKMAIL_BINARY, or else the binary in this package."""
    if override := os.environ.get("MOCKMAIL_BINARY"):
        if found := shutil.which(override):
            return found
        raise MockmailError(f"MOCKMAIL_BINARY is {override!r}, which is not an executable file")
    packaged = Path(__file__).parent / "bin" / ("mockmail.exe" if os.name == "nt" else "mockmail")
    if not packaged.is_file():
        raise MockmailError(f"{packaged} is missing: install this platform's wheel from your own files, as "
                            "docs/install.md shows, or set MOCKMAIL_BINARY. The name on PyPI is not ours")
    return str(packaged)
