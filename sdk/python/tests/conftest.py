import os

import pytest
from helpers import Receiver


@pytest.fixture(autouse=True)
def own_settings(monkeypatch):
    """The servers and suites that a test starts get none of the caller's settings, other than the binary."""
    for name in list(os.environ):
        if name.startswith("MOCKMAIL_") and name != "MOCKMAIL_BINARY":
            monkeypatch.delenv(name)


@pytest.fixture
def receiver():
    with Receiver() as server:
        yield server
