"""The three ways in which a call to a vendor fails."""


class Failure(Exception):
    """Trying again would not help."""


class Temporary(Failure):
    """The vendor did nothing, and may do better later."""

    def __init__(self, message: str, retry_after: int = 0) -> None:
        super().__init__(message)
        self.retry_after = retry_after


class Unanswered(Temporary):
    """No proper reply came, so the vendor may or may not have acted."""
