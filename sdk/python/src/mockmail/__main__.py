"""The command `mockmail`, which hands over to the binary."""

import os
import signal
import subprocess
import sys
from typing import NoReturn

from ._binary import find_binary
from ._errors import MockmailError


def main() -> NoReturn:
    try:
        binary = find_binary()
        if os.path.realpath(binary) == os.path.realpath(sys.argv[0]):
            raise MockmailError(f"MOCKMAIL_BINARY leads to {binary}, which is this launcher and not the binary")
        _become([binary, *sys.argv[1:]])
    except MockmailError as error:
        sys.exit(f"mockmail: {error}")


def _become(command: list[str]) -> NoReturn:
    try:
        if sys.platform == "win32":
            # Windows has no exec. Its console gives Ctrl-C to the binary too, whose exit code we wait for.
            signal.signal(signal.SIGINT, lambda number, frame: None)
            sys.exit(subprocess.call(command))
        else:
            # Python ignores these, and the binary and its children would inherit that.
            signal.signal(signal.SIGPIPE, signal.SIG_DFL)
            signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
            os.execv(command[0], command)
    except OSError as error:
        raise MockmailError(f"cannot run {command[0]}: {error.strerror}") from None


if __name__ == "__main__":
    main()
