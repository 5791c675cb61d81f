"""Turns the [project] table of pyproject.toml into a wheel's METADATA and entry_points.txt."""

import tomllib
from pathlib import Path
from typing import Any

from .containers import File
from .tools import BuildError
from .versions import Version

Project = dict[str, Any]

_KNOWN_KEYS = {
    "name", "version", "dynamic", "description", "readme", "license", "requires-python", "keywords", "classifiers",
    "urls", "dependencies", "scripts", "entry-points",
}


def describe(folder: Path, version: Version) -> list[File]:
    path = folder / "pyproject.toml"
    project: Project = tomllib.loads(path.read_text("utf-8"))["project"]
    if unknown := sorted(project.keys() - _KNOWN_KEYS):
        raise BuildError(f"{path} has keys that scripts/packer/pyproject.py would drop: {', '.join(unknown)}")
    return [File("METADATA", _metadata(project, folder, version)), File("entry_points.txt", _entry_points(project))]


def _metadata(project: Project, folder: Path, version: Version) -> bytes:
    licence = project["license"]
    fields = [
        ("Metadata-Version", "2.1"),
        ("Name", project["name"]),
        ("Version", version.pep440),
        ("Summary", project["description"]),
        ("License", licence if isinstance(licence, str) else licence["text"]),
        ("Keywords", ",".join(project.get("keywords", []))),
        *(("Classifier", classifier) for classifier in project.get("classifiers", [])),
        *(("Project-URL", f"{label}, {url}") for label, url in project.get("urls", {}).items()),
        ("Requires-Python", project["requires-python"]),
        *(("Requires-Dist", dependency) for dependency in project.get("dependencies", [])),
        ("Description-Content-Type", "text/markdown"),
    ]
    head = "".join(f"{name}: {value}\n" for name, value in fields if value)
    readme = (folder / project["readme"]).read_text("utf-8") if "readme" in project else project["description"]
    return f"{head}\n{readme}".encode()


def _entry_points(project: Project) -> bytes:
    groups = {"console_scripts": project["scripts"], **project.get("entry-points", {})}
    return "\n".join(
        f"[{group}]\n" + "".join(f"{name} = {target}\n" for name, target in entries.items())
        for group, entries in groups.items()
    ).encode()
