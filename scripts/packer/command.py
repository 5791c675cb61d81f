"""The command line, and the order of the work."""

import argparse
import hashlib
import signal
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from . import archives, binaries, npm, platforms, versions, wheels
from .tools import ROOT, BuildError

_DIST = ROOT / "dist"


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="scripts/dist", description="Replaces dist/ with a release's archives, npm packages and wheels."
    )
    parser.add_argument(
        "version", nargs="?", default="0.0.0", metavar="VERSION", help="such as 1.2.0 or 1.2.0-rc.1 (default: 0.0.0)"
    )
    parser.add_argument(
        "--platform", action="append", default=[], metavar="OS/ARCH",
        help=f"build only this one; may be repeated ({', '.join(map(str, platforms.ALL))})",
    )
    args = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it cleans up, as after Ctrl-C
    try:
        _replace_dist(versions.parse(args.version), platforms.select(args.platform))
    except (BuildError, OSError) as error:
        sys.exit(f"scripts/dist: {error}")
    except KeyboardInterrupt:
        sys.exit("scripts/dist: interrupted")


def _replace_dist(version: versions.Version, chosen: list[platforms.Platform]) -> None:
    """dist/ goes and comes by renaming, so it is either whole and of this version, or not there."""
    with tempfile.TemporaryDirectory(prefix=".dist-", dir=ROOT) as work:
        if _DIST.exists():
            _DIST.rename(Path(work, "old"))
        out = Path(work, "new")
        _build(out, version, chosen)
        _write_checksums(out)
        out.rename(_DIST)
    print(f"dist/ has mockmail {version.semver}")


def _build(out: Path, version: versions.Version, chosen: list[platforms.Platform]) -> None:
    (out / "npm").mkdir(parents=True)
    (out / "python").mkdir()
    print("sdk/node", flush=True)
    npm.pack_sdk(out / "npm", version, chosen)
    # Compressing takes longer than linking, and zlib lets other threads run.
    with ThreadPoolExecutor() as pool:
        packing = []
        for platform in chosen:
            print(platform, flush=True)
            binary = binaries.build(platform, version)
            packing += [
                pool.submit(archives.pack, out, version, binary),
                pool.submit(npm.pack_binary, out / "npm", version, binary),
                pool.submit(wheels.pack, out / "python", version, binary),
            ]
        for job in packing:
            job.result()


def _write_checksums(out: Path) -> None:
    names = sorted(path.relative_to(out).as_posix() for path in out.rglob("*") if path.is_file())
    lines = [f"{hashlib.sha256((out / name).read_bytes()).hexdigest()}  {name}\n" for name in names]
    (out / "SHA256SUMS").write_bytes("".join(lines).encode())
