"""Gathers the licences that must go wherever the binary goes."""

import re
from pathlib import Path

from .containers import File
from .tools import ROOT, BuildError, run

_NAME = re.compile(r"(licen[cs]e|copying|notice|patents)(\.txt|\.md|-\w+)?", re.IGNORECASE)
# One line for each package of another module.
_PACKAGES = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}\t{{$.Dir}}{{end}}{{end}}"


def collect(command: str, env: dict[str, str]) -> list[File]:
    """Returns our licence, and one file with those of Go and of each module that is compiled into the command."""
    sections = {"Go's standard library": _of_go(Path(run("go", "env", "GOROOT", env=env).strip()))}
    for line in run("go", "list", "-buildvcs=false", "-deps", "-f", _PACKAGES, command, env=env).splitlines():
        module, top, package = line.split("\t")
        if not _in_folder(Path(top)):
            raise BuildError(f"the module {module} has no licence file in {top}")
        # A package that was copied into a module may have a licence of its own.
        for folder in (Path(package), *Path(package).parents):
            if folder.is_relative_to(top):
                for path in _in_folder(folder):
                    sections[f"{module}: {path.relative_to(top).as_posix()}"] = path
    text = b"mockmail's binary contains the following software, under these licences.\n"
    for title, path in sorted(sections.items()):
        text += f"\n{'=' * 80}\n{title}\n{'=' * 80}\n\n".encode() + path.read_bytes()
    return [File("LICENSE", (ROOT / "LICENSE").read_bytes()), File("THIRD-PARTY-LICENSES.txt", text)]


def _in_folder(folder: Path) -> list[Path]:
    return [path for path in folder.iterdir() if _NAME.fullmatch(path.name) and path.is_file()]


def _of_go(goroot: Path) -> Path:
    for folder in (goroot, goroot.parent):  # Homebrew moves it one folder up
        if (folder / "LICENSE").is_file():
            return folder / "LICENSE"
    raise BuildError(f"Go's LICENSE is not in {goroot}: build with a Go from go.dev/dl")
