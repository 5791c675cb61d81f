"""Measures what the fixture costs a test, through pytest itself.

It times whole runs of pytest, with one empty test and with many more, and with and without the fixture. The growth with
the fixture, less the growth without it, is the cost per test. What is left is the cost of a worker's server.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def seconds(tests: int, fixture: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "test_empty.py").write_text("".join(f"def test_{n}({fixture}): pass\n" for n in range(tests)))
        began = time.perf_counter()
        subprocess.run([sys.executable, "-m", "pytest", "-q"], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tests", type=int, default=1000)
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    per_test, once = [], []
    for _ in range(options.rounds):
        one, many = (seconds(tests, "mockmail") - seconds(tests, "") for tests in (1, 1 + options.tests))
        per_test.append((many - one) / options.tests * 1000)
        once.append(one * 1000)
    for title, costs in ("each test", per_test), ("the first test, with the server", once):
        print(f"{title}: {statistics.median(costs):.1f} ms (median; from {min(costs):.1f} to {max(costs):.1f})")


if __name__ == "__main__":
    main()
