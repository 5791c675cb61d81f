"""The checkout, and the programs that are run in it."""

import shlex
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


class BuildError(Exception):
    """A failure whose message is all that the user needs."""


def run(*command: str, cwd: Path = ROOT, env: dict[str, str] | None = None) -> str:
    """Returns what the command prints. Its errors go straight to the terminal."""
    program = shutil.which(command[0])
    if not program:
        raise BuildError(f"it needs {command[0]}, which is not on the PATH")
    done = subprocess.run([program, *command[1:]], cwd=cwd, env=env, stdout=subprocess.PIPE, encoding="utf-8")
    if done.returncode:
        raise BuildError(f"{shlex.join(command)} failed in {cwd}\n{done.stdout}".rstrip())
    return done.stdout
