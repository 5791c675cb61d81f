"""Loads mockmail's hook for Python. If that fails, the program starts without it, and the run is told.

Every version of Python must be able to run this file.
"""

import os
import sys


def report(cause):
    # type: (Exception) -> None
    line = "Python %s went on without all or part of its hook: %s\n" % (sys.version.split()[0], cause)
    try:
        file = os.open(os.environ["MOCKMAIL_CLIENT_DIR"] + "/private/not-loaded", os.O_WRONLY | os.O_APPEND)
        os.write(file, line.encode("utf-8", "replace"))
        os.close(file)
    except (KeyError, OSError):
        sys.stderr.write("mockmail: " + line)


def run_next_hook():
    # type: () -> None
    """Give way to the sitecustomize that this one hides, if there is one."""
    here = os.path.dirname(os.path.abspath(__file__))
    sys.path[:] = [folder for folder in sys.path
                   if os.path.abspath(folder) != here and "mockmail-client-" not in folder]
    own = sys.modules.pop("sitecustomize")
    sys.modules["mockmail_loader"] = own
    try:
        __import__("sitecustomize")
    except ImportError as error:
        if getattr(error, "name", "sitecustomize") != "sitecustomize":
            raise
    finally:
        sys.modules.setdefault("sitecustomize", own)


try:
    import mockmail_hook
    mockmail_hook.install(report)
except Exception as failure:
    report(failure)
run_next_hook()
