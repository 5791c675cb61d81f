"""The command, the imports and the types, as a user of the installed package meets them."""

import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from helpers import posix_only

SCRIPT = str(Path(sysconfig.get_path("scripts"), "mockmail"))
commands = pytest.mark.parametrize("command", [[SCRIPT], [sys.executable, "-m", "mockmail"]], ids=["script", "module"])


@commands
def test_the_command_passes_arguments_and_the_exit_code(command):
    child = [sys.executable, "-c", "import sys; print(sys.argv[1]); sys.exit(7)", "a b $c"]
    result = subprocess.run([*command, "run", "--", *child], capture_output=True, text=True)
    assert (result.returncode, result.stdout) == (7, "a b $c\n")


@posix_only
@commands
def test_a_signal_reaches_the_binary(command):
    ports = [f"--{name}-port=0" for name in ("http", "https", "sftp", "smtp")]
    with subprocess.Popen([*command, "serve", "--attached", *ports], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as server:
        assert b'"http"' in server.stdout.readline()
        server.terminate()
        assert server.wait(30) == 0  # Python itself would have died of the signal


@posix_only
@commands
def test_the_command_does_not_run_itself_for_ever(command, monkeypatch):
    monkeypatch.setenv("MOCKMAIL_BINARY", SCRIPT)
    result = subprocess.run(command, capture_output=True, text=True, timeout=30)
    assert result.returncode == 1 and "this launcher and not the binary" in result.stderr


def test_the_package_works_without_pytest():
    script = """
import sys
sys.modules["pytest"] = sys.modules["_pytest"] = None
from mockmail import *
with start() as server, server.sandbox() as sandbox:
    print(isinstance(sandbox.clock(), replies.Clock))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "True\n"


def test_mypy_takes_what_is_right_and_finds_each_mistake(tmp_path):
    source = """
from datetime import timedelta
from pathlib import Path
import mockmail

with mockmail.start("outage", Path("a.yaml"), {"phases": [{"name": "up", "for": timedelta(1)}]}) as server:
    box = server.sandbox({"expect": [{"requests": {"status": 503}, "count": 2}]})
    box.add_mailbox(match="*", timeline=[{"after": "1s", "do": "deliver"}])
    year: int = box.wait_for_message(from_="a@example.com", timeout=timedelta(1)).at.year
    box.requests(status=503)
    box.messages(subjct="Hi")  # wrong
    box.messages(state="bouncd")  # wrong
    box.add_fault(status="503")  # wrong
    box.add_mailbox(like="bounce")  # wrong
    box.step("id", {"link": 0})  # wrong
    box.credentials.surenotify.key  # wrong
    box.clock().frozen = False  # wrong
    server.sandbox({"falts": []})  # wrong
    mockmail.strat()  # wrong
"""
    (tmp_path / "user.py").write_text(source)
    result = subprocess.run([sys.executable, "-m", "mypy", "--strict", "user.py"], cwd=tmp_path, capture_output=True,
                            text=True)
    wrong = {str(number) for number, line in enumerate(source.split("\n"), 1) if line.endswith("# wrong")}
    assert set(re.findall(r"user.py:(\d+): error", result.stdout)) == wrong, result.stdout + result.stderr
