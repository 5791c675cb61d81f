"""Runs the binary as a server that cannot outlive this process."""

import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO

from ._binary import find_binary
from ._errors import MockmailError

__tracebackhide__ = True

START_SECONDS = 60
STOP_SECONDS = 10
SERVE = ["serve", "--attached", "--http-port", "0", "--https-port", "0", "--sftp-port", "0", "--smtp-port", "0"]

# Our ends of the servers' standard inputs. A server stops when the last copy of its end is closed.
_lifelines: set[IO[bytes]] = set()


class Process:
    def __init__(self, args: Sequence[str]) -> None:
        binary = find_binary()
        with tempfile.TemporaryFile() as errors:  # a pipe that nobody reads could fill up
            self._spawn([binary, *SERVE, *args], errors)
            line = self._first_line()
            try:
                self.url = str(json.loads(line)["http"])
            except (ValueError, KeyError, TypeError):
                self.stop()
                errors.seek(0)
                said = (line + errors.read()).decode(errors="replace").strip() or "it printed nothing"
                raise MockmailError(f"{binary} did not start (exit code {self._child.returncode}): {said}") from None

    def stop(self) -> None:
        if self._lifeline.closed:  # stopped before, or we are a forked child and the server is not ours
            return
        _cut(self._lifeline)
        with self._killed_after(STOP_SECONDS):
            self._child.wait()

    def _spawn(self, command: list[str], errors: IO[bytes]) -> None:
        theirs, ours = os.pipe()
        self._lifeline = open(ours, "wb", buffering=0)
        _lifelines.add(self._lifeline)
        # Out of our process group, so that after Ctrl-C the server is still there for the clean-up.
        flags = 0
        if sys.platform == "win32":
            flags = subprocess.CREATE_NEW_PROCESS_GROUP
        try:
            self._child = subprocess.Popen(command, stdin=theirs, stdout=subprocess.PIPE, stderr=errors,
                                           start_new_session=True, creationflags=flags)
        except OSError as error:
            _cut(self._lifeline)
            raise MockmailError(f"cannot run {command[0]}: {error.strerror}") from None
        finally:
            os.close(theirs)

    def _first_line(self) -> bytes:
        assert self._child.stdout
        try:
            with self._child.stdout as output, self._killed_after(START_SECONDS):
                return output.readline()
        except BaseException:
            self.stop()
            raise

    @contextmanager
    def _killed_after(self, seconds: float) -> Iterator[None]:
        # A timer reads no clock that a test may have patched, as wait(timeout) does.
        timer = threading.Timer(seconds, self._child.kill)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()


def _cut(lifeline: IO[bytes]) -> None:
    lifeline.close()
    _lifelines.discard(lifeline)


def _cut_all() -> None:
    for lifeline in list(_lifelines):
        _cut(lifeline)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_cut_all)
