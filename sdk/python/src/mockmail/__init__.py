"""Simulates five e-mail vendors in your tests.

With pytest, ask for the fixture `mockmail`, which is a Sandbox. Without it:

    with mockmail.start() as server, server.sandbox() as sandbox:
        ...

PYTEST_DONT_REWRITE, so that importing this before pytest starts draws no warning.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "MockmailError", "Sandbox", "Scenario", "Server", "UnmetExpectations", "WaitTimeout", "inputs", "replies", "start",
]

if TYPE_CHECKING:
    from . import inputs, replies
    from ._errors import MockmailError, UnmetExpectations, WaitTimeout
    from ._sandbox import Sandbox
    from ._scenario import Scenario
    from ._server import Server, start
else:
    # pytest imports this package in every suite, and the command does too. So the client loads on first use.
    _HOMES = {
        "MockmailError": "_errors", "UnmetExpectations": "_errors", "WaitTimeout": "_errors",
        "Sandbox": "_sandbox", "Scenario": "_scenario", "Server": "_server", "start": "_server",
    }

    def __getattr__(name: str) -> object:
        if name in _HOMES:
            return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        if name in __all__:
            return import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
