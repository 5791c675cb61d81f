"""The pytest plugin, in suites of their own."""

import shlex
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from helpers import labels, posix_only

DIGEST = "*mockmail sandbox *, seed *"
workers = pytest.mark.parametrize("workers", [[], ["-n", "2"]], ids=["alone", "xdist"])


@pytest.fixture
def run(pytester, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parent))

    def run(source, *args):
        pytester.makepyfile(test_it="import pytest\nfrom helpers import labels, send\n" + source)
        return pytester.runpytest_subprocess("--strict-markers", *args, timeout=120)

    return run


def test_a_sandbox_is_frozen_labelled_and_deleted(run, mockmail_server, monkeypatch):
    monkeypatch.setenv("MOCKMAIL_URL", mockmail_server.url)
    before = labels(mockmail_server)
    run(f"""
class TestShop:
    @pytest.mark.parametrize("n", [1, 2])
    def test_one(self, mockmail, mockmail_server, n):
        assert mockmail.url == "{mockmail_server.url}"
        assert labels(mockmail_server)[mockmail.id] == f"test_it.py::TestShop::test_one[{{n}}]"
        assert mockmail.clock().frozen and mockmail.messages() == []
        assert send(mockmail) == 200
""").assert_outcomes(passed=2)
    assert labels(mockmail_server) == before


def test_each_worker_has_one_server(run, pytester):
    run("""
@pytest.mark.parametrize("n", range(3))
def test_one(mockmail, worker_id, n):
    with open(worker_id + ".urls", "a") as file:
        print(mockmail.url, file=file)
""", "-n", "2", "--dist", "each").assert_outcomes(passed=6)
    first, second = (set(file.read_text().split()) for file in pytester.path.glob("*.urls"))
    assert len(first) == len(second) == 1 and first != second


@workers
def test_scenarios_lie_over_each_other_from_the_ini_file_to_the_function(run, pytester, monkeypatch, workers):
    pytester.makeini("[pytest]\nmockmail_scenario =\n  bounce-storm\n  ini.yaml")
    pytester.makefile(".yaml", ini="faults: [{status: 500, times: 1}]")
    folder = pytester.mkdir("below")
    (folder / "flag.yaml").write_text("faults: [{status: 501, times: 1}]")
    (pytester.path / "test_layers.py").write_text("""
import pytest
from helpers import send

pytestmark = pytest.mark.mockmail("faults: [{status: 502, times: 1}]")

@pytest.mark.mockmail({"faults": [{"status": 503, "times": 1}]})
class TestShop:
    @pytest.mark.mockmail(faults=[{"status": 504, "times": 1}])
    def test_all(self, mockmail):
        assert [send(mockmail) for _ in range(6)] == [504, 503, 502, 501, 500, 200]
        assert mockmail.mailboxes()

def test_fewer(mockmail):
    assert [send(mockmail) for _ in range(4)] == [502, 501, 500, 200]
""")
    monkeypatch.chdir(folder)
    result = pytester.runpytest_subprocess("--strict-markers", "--mockmail-scenario=flag.yaml", "..", *workers)
    result.assert_outcomes(passed=2)


@workers
def test_a_failure_ends_at_the_users_line_and_has_the_digest(run, pytester, workers):
    result = run("""
def test_waits(mockmail):
    send(mockmail)
    mockmail.wait_for_message(state="delivered", timeout="10ms")

def test_passes(mockmail):
    send(mockmail)
""", "--junitxml=junit.xml", "--show-capture=no", "-rP", *workers)
    result.assert_outcomes(failed=1, passed=1)
    result.stdout.fnmatch_lines([
        ">*mockmail.wait_for_message(*", "E *mockmail.WaitTimeout: The clock is frozen*", "test_it.py:6: WaitTimeout",
        "*- mockmail -*", DIGEST, "Requests:", "*/v1/messages*",
    ])
    result.stdout.no_re_match_line(r".*mockmail[/\\]_\w+\.py")
    assert result.stdout.str().count(", seed ") == 1
    assert "Requests:" in (pytester.path / "junit.xml").read_text()


@workers
def test_unmet_expectations_are_the_tests_own_failure(run, workers):
    result = run("""
import unittest

pytestmark = pytest.mark.mockmail(expect=[{"name": "one welcome", "messages": {"subject": "Welcome"}, "count": 1}])

def test_unmet(mockmail):
    send(mockmail, subject="Wellcome")

def test_met(mockmail):
    send(mockmail)

def test_skipped(mockmail):
    pytest.skip()

@pytest.mark.xfail(strict=True)
def test_known(mockmail):
    pass

def test_closed(mockmail):
    with pytest.raises(AssertionError):
        mockmail.close()

@pytest.mark.usefixtures("mockmail")
class TestOld(unittest.TestCase):
    def test_unmet(self):
        pass

    def test_skipped(self):
        self.skipTest("not today")
""", *workers)
    result.assert_outcomes(failed=2, passed=2, skipped=2, xfailed=1)
    result.stdout.fnmatch_lines(["*_ test_unmet _*", "*one welcome*", "*Wellcome*", DIGEST, "*mockmail open *.zip*"])
    result.stdout.no_fnmatch_line("*pytest_plugin.py*")


@pytest.mark.parametrize("body", ["1 / 0; yield", "yield; 1 / 0"], ids=["setup", "teardown"])
def test_an_error_in_another_fixture_has_the_digest(run, body):
    result = run(f"""
@pytest.fixture
def app(mockmail):
    send(mockmail)
    {body}

def test_one(app):
    pass
""")
    assert result.parseoutcomes()["errors"] == 1
    result.stdout.fnmatch_lines(["*ZeroDivisionError*", DIGEST, "*/v1/messages*"])


@posix_only
@workers
def test_each_failed_test_leaves_one_snapshot_however_often_it_runs(run, pytester, mockmail_server, workers):
    folder = pytester.path / "Jo's $HOME"
    for _ in range(2):
        result = run("""
@pytest.mark.parametrize("name", ["../../a b", "../../a/b", "passes", "known"])
def test_one(mockmail, name, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    send(mockmail, subject=name)
    if name == "known":
        pytest.xfail()
    assert name == "passes"
""", "--junitxml=junit.xml", f"--mockmail-snapshots={folder.name}", *workers)
    named = sorted(shlex.split(line)[-1] for line in result.outlines if "mockmail open " in line)
    properties = ElementTree.parse(pytester.path / "junit.xml").iterfind(".//property[@name='mockmail_snapshot']")
    assert named == sorted(map(str, folder.iterdir())) == sorted(item.get("value") for item in properties)
    subjects = []
    for path in named:
        with mockmail_server.sandbox(snapshot=path) as copy:
            subjects += [mail.subject for mail in copy.messages()]
    assert sorted(subjects) == ["../../a b", "../../a/b"]


@pytest.mark.parametrize("setting, flags, folders", [
    ("", [], ["test-results"]),
    ("mockmail_snapshots = kept", [], ["kept"]),
    ("mockmail_snapshots = kept", ["--mockmail-snapshots=off"], []),
])
def test_where_snapshots_go(pytester, monkeypatch, setting, flags, folders):
    pytester.makeini("[pytest]\n" + setting)
    pytester.makepyfile("def test_one(mockmail): assert False")
    monkeypatch.chdir(pytester.mkdir("below"))
    pytester.runpytest_subprocess("..", *flags).assert_outcomes(failed=1)
    assert [file.parent for file in pytester.path.rglob("*.zip")] == [pytester.path / name for name in folders]


def test_a_snapshot_that_cannot_be_written_does_not_hide_the_failure(run, pytester):
    (pytester.path / "test-results").touch()
    result = run("def test_one(mockmail): assert 'mine' == 'yours'")
    result.assert_outcomes(failed=1)
    result.stdout.fnmatch_lines(["E *'mine' == 'yours'*", DIGEST, "mockmail has kept no snapshot: cannot write*"])


def test_a_bad_marker_stops_only_its_test(run):
    result = run("""
@pytest.mark.mockmail(falts=[])
def test_bad(mockmail):
    pass

def test_good(mockmail):
    pass
""")
    result.assert_outcomes(errors=1, passed=1)
    result.stdout.fnmatch_lines(["*ERROR at setup of test_bad*", '*"falts"*"faults"*'], consecutive=True)


def test_a_bad_scenario_of_the_server_gives_its_cause(run):
    result = run("def test_one(mockmail): pass", "--mockmail-scenario=missing.yaml")
    result.assert_outcomes(errors=1)
    result.stdout.fnmatch_lines(["*ERROR at setup*", "cannot read the scenario *missing.yaml*"], consecutive=True)


def test_a_server_that_is_gone_does_not_hide_the_failure(run):
    result = run("""
def test_one(mockmail, mockmail_server):
    mockmail_server.close()
    assert "mine" == "yours"
""")
    result.assert_outcomes(failed=1, errors=1)
    result.stdout.fnmatch_lines(["E *'mine' == 'yours'*", "mockmail has no digest: cannot reach mockmail*"])


def test_a_suite_that_does_not_ask_loads_no_client(run):
    run("""
import sys

def test_one():
    assert {name for name in sys.modules if name.startswith("mockmail")} == {"mockmail", "mockmail.pytest_plugin"}
""").assert_outcomes(passed=1)


def test_the_first_use_may_be_under_patched_time(run, pytester):
    pytester.makeconftest("""
import freezegun, pytest

@pytest.fixture(scope="session", autouse=True)
def long_ago():
    with freezegun.freeze_time("2001-01-01"):
        yield
""")
    run("""
def test_one(mockmail):
    send(mockmail)
    assert mockmail.advance("1m").now > mockmail.wait_for_message(state="delivered").at
    assert mockmail.clock().now.year > 2001
""").assert_outcomes(passed=1)


@posix_only
def test_ctrl_c_leaves_the_server_for_the_clean_up(pytester):
    pytester.makepyfile("""
        import os, signal, pytest

        @pytest.fixture
        def app(mockmail):
            yield
            print("frozen:", mockmail.clock().frozen)

        def test_one(app):
            signal.signal(signal.SIGINT, signal.default_int_handler)
            os.killpg(0, signal.SIGINT)
    """)
    result = subprocess.run([sys.executable, "-m", "pytest", "-s"], capture_output=True, text=True,
                            start_new_session=True, timeout=120)
    assert (result.returncode, result.stderr) == (pytest.ExitCode.INTERRUPTED, "")
    assert "frozen: True" in result.stdout


def test_mockmail_run_does_not_judge_a_skipped_tests_expectations(pytester):
    pytester.makepyfile("""
        import pytest

        pytestmark = pytest.mark.mockmail(expect=[{"messages": {}}])

        def test_skipped(mockmail):
            pytest.skip()

        @pytest.mark.xfail
        def test_known(mockmail):
            pass
    """)
    result = pytester.run(sys.executable, "-m", "mockmail", "run", "--", sys.executable, "-m", "pytest", timeout=120)
    result.assert_outcomes(skipped=1, xfailed=1)
    assert result.ret == 0
