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
    # Some distributions take Go's LICENSE out of GOROOT. The Go project's modules have the same text.
    of_go = run("go", "list", "-m", "-f", "{{.Dir}}", "golang.org/x/sys", env=env).strip()
    sections = {"Go's standard library": Path(of_go, "LICENSE")}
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
