"""The platforms of a release, by Go's names."""

from dataclasses import dataclass

from .tools import BuildError


@dataclass(frozen=True)
class Platform:
    os: str
    arch: str

    def __str__(self) -> str:
        return f"{self.os}/{self.arch}"

    @property
    def executable(self) -> str:
        return "mockmail.exe" if self.os == "windows" else "mockmail"


ALL = [Platform(os, arch) for os in ("linux", "darwin", "windows") for arch in ("amd64", "arm64")]


def select(names: list[str]) -> list[Platform]:
    """Returns the named platforms, or all if none is named."""
    known = [str(platform) for platform in ALL]
    for name in names:
        if name not in known:
            raise BuildError(f"{name!r} is not one of the platforms: {', '.join(known)}")
    return [platform for platform in ALL if not names or str(platform) in names]
