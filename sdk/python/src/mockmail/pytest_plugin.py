"""The pytest plugin: the fixtures `mockmail` and `mockmail_server`, and the marker `mockmail`.

pytest loads it in every suite, so it reaches the client only through the package, which imports it on first use.
"""

# The decorators of older pluggy have no types.
# mypy: allow-untyped-decorators

from __future__ import annotations

import hashlib
import os
import re
import shlex
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, cast

import pytest

import mockmail

__tracebackhide__ = True


@dataclass
class _Test:
    sandbox: mockmail.Sandbox
    skipped: bool = False
    reported: bool = False
    last_evidence: str = ""


class _Outcome(Protocol):
    def get_result(self) -> pytest.TestReport:
        ...


_TEST = pytest.StashKey[_Test]()


def pytest_addoption(parser: pytest.Parser) -> None:
    meaning = "a scenario file or shipped name that every test's mockmail sandbox inherits"
    parser.getgroup("mockmail").addoption(
        "--mockmail-scenario", action="append", default=[], metavar="FILE-OR-NAME", help=f"{meaning}; can be repeated")
    parser.addini("mockmail_scenario", f"{meaning}; one a line", type="linelist")
    meaning = "the folder for the mockmail snapshots of failed tests, or off; test-results in the rootdir if left out"
    parser.getgroup("mockmail").addoption("--mockmail-snapshots", metavar="DIR", help=meaning)
    parser.addini("mockmail_snapshots", meaning)


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "mockmail(*scenarios, **keys): the scenario of this test's mockmail sandbox, "
                                       "as a dict, YAML text, a shipped name, a Path, or its keys.")


@pytest.fixture(scope="session")
def mockmail_server(pytestconfig: pytest.Config, request: pytest.FixtureRequest) -> Iterator[mockmail.Server]:
    """This worker's mockmail server, or the one in MOCKMAIL_URL."""
    try:
        server = mockmail.start(*_configured_scenarios(pytestconfig))
    except mockmail.MockmailError as error:
        raise _failure(error) from None
    # The tests that would inherit the server's expectations may all be skipped, or go to another xdist worker.
    server._inherited = any("mockmail" in getattr(item, "fixturenames", ()) for item in request.session.items)
    yield server
    try:
        server.close()
    except mockmail.MockmailError as error:
        raise _failure(error) from None


@pytest.fixture(name="mockmail")
def _sandbox(request: pytest.FixtureRequest, mockmail_server: mockmail.Server) -> Iterator[mockmail.Sandbox]:
    """A mockmail sandbox for this test, with fresh credentials and a frozen clock."""
    try:
        sandbox = mockmail_server.sandbox(*_marked_scenarios(request.node), label=request.node.nodeid)
    except mockmail.MockmailError as error:
        raise _failure(error) from None
    test = request.node.stash[_TEST] = _Test(sandbox)
    yield sandbox
    if not test.reported:  # whether another fixture's teardown has failed is only known once the sandbox is gone
        test.last_evidence = sandbox._evidence()
    try:
        sandbox._delete(excused=test.skipped)
    except mockmail.MockmailError as error:
        raise _failure(error) from None


@pytest.hookimpl(trylast=True)
def pytest_runtest_call(item: pytest.Item) -> None:
    """Runs after a test's function has returned, and as part of it: what fails here is the test's own failure."""
    if (test := item.stash.get(_TEST, None)) is None:
        if any(mark.name == "mockmail" for mark in item.own_markers):
            raise _failure("This test is marked with a mockmail scenario, but does not use the fixture mockmail, so "
                           "the scenario has had no effect and its expectations were not checked.")
        return
    try:
        unmet = test.sandbox._unmet()
    except mockmail.MockmailError as error:
        raise _failure(error) from None
    if unmet:
        raise _failure(unmet)


@pytest.hookimpl(hookwrapper=True, tryfirst=True)  # outermost, so that xfail has had its say
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, _Outcome, None]:
    outcome = yield
    if (test := item.stash.get(_TEST, None)) is None:
        return
    report = outcome.get_result()
    test.skipped |= report.skipped  # an expected failure counts as skipped
    if report.failed and not test.reported:
        test.reported = True
        parts = [test.last_evidence or test.sandbox._evidence(), _keep_snapshot(item, test.sandbox)]
        _attach(report, "\n\n".join(filter(None, parts)))
    if report.when == "teardown":
        del item.stash[_TEST]


def _keep_snapshot(item: pytest.Item, sandbox: mockmail.Sandbox) -> str:
    """Returns the line for the report. It raises nothing, which would hide the failure."""
    if sandbox._closed or (folder := _snapshot_folder(item.config)) is None:
        return ""
    # The words are for people, and the hash keeps tests apart whose words are the same.
    words = "-".join(re.findall(r"[A-Za-z0-9_]+", item.name))[:60]
    path = folder / f"mockmail-{words}-{hashlib.sha256(ascii(item.nodeid).encode()).hexdigest()[:16]}.zip"
    try:
        sandbox.save(path)
    except mockmail.MockmailError as error:
        return f"mockmail has kept no snapshot: {error}"
    item.user_properties.append(("mockmail_snapshot", str(path)))
    return "To look at this sandbox: mockmail open " + (f'"{path}"' if os.name == "nt" else shlex.quote(str(path)))


def _snapshot_folder(config: pytest.Config) -> Path | None:
    if value := config.getoption("mockmail_snapshots"):
        start = config.invocation_params.dir
    elif value := config.getini("mockmail_snapshots"):
        start = _ini_folder(config)
    else:
        value, start = "test-results", config.rootpath
    return None if value == "off" else start / str(value)


def _ini_folder(config: pytest.Config) -> Path:
    return config.inipath.parent if config.inipath else config.invocation_params.dir


def _attach(report: pytest.TestReport, evidence: str) -> None:
    if not evidence:
        return
    # A section of the failure reaches JUnit XML too, and --show-capture does not hide it. Not every failure has any.
    if add_section := getattr(report.longrepr, "addsection", None):
        add_section("mockmail", evidence)
    else:
        report.sections.append(("mockmail", evidence))


def _failure(cause: object) -> BaseException:
    """No line of the user's is on the stack, so a traceback would only show pytest's and ours."""
    return pytest.fail.Exception(str(cause), pytrace=False)


def _marked_scenarios(item: pytest.Item) -> Iterator[mockmail.Scenario]:
    for node in item.listchain():  # from the module down to the function
        for mark in node.own_markers:
            if mark.name == "mockmail":
                yield from mark.args
                if mark.kwargs:
                    yield cast("mockmail.Scenario", mark.kwargs)


def _configured_scenarios(config: pytest.Config) -> Iterator[mockmail.Scenario]:
    for value in config.getini("mockmail_scenario"):
        yield _name_or_file(value, _ini_folder(config))
    for value in config.getoption("mockmail_scenario"):
        yield _name_or_file(value, config.invocation_params.dir)


def _name_or_file(value: str, folder: Path) -> mockmail.Scenario:
    return value if re.fullmatch(r"[\w-]+", value) and not (folder / value).is_file() else folder / value
