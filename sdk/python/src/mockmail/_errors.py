"""The errors that this package raises."""


class MockmailError(Exception):
    """mockmail could not be started or reached, or it refused a call."""
