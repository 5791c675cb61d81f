"""The errors that this package raises."""


class MockmailError(Exception):
    """mockmail could not be started or reached, or it refused a call."""

    __module__ = "mockmail"  # as a traceback names it

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status
        """The HTTP status, if the server refused a call."""


class WaitTimeout(MockmailError, AssertionError):
    """A wait ran out. The message says what came nearest."""

    __module__ = "mockmail"


class UnmetExpectations(MockmailError, AssertionError):
    """A sandbox or a server was closed, and a scenario's `expect` was not met."""

    __module__ = "mockmail"
