"""A release's version, in the spellings of npm and Python."""

import re
from dataclasses import dataclass

from .tools import BuildError

_NUMBER = "(?:0|[1-9][0-9]{0,8})"
# Only these pre-releases have a meaning, and the same order, in both Semantic Versioning and PEP 440.
_STAGES = {"alpha": "a", "beta": "b", "rc": "rc"}
_VERSION = re.compile(rf"v?({_NUMBER}\.{_NUMBER}\.{_NUMBER})(?:-({'|'.join(_STAGES)})\.({_NUMBER}))?")


@dataclass(frozen=True)
class Version:
    semver: str
    pep440: str


def parse(text: str) -> Version:
    """Reads a version, or a tag such as v1.2.0."""
    match = _VERSION.fullmatch(text)
    if not match:
        raise BuildError(f"{text!r} is not a version such as 1.2.0, 1.2.0-alpha.1, 1.2.0-beta.1 or 1.2.0-rc.1")
    release, stage, number = match.groups()
    return Version(text.removeprefix("v"), release + _STAGES[stage] + number if stage else release)
