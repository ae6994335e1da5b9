"""What the client raises."""


class Error(Exception):
    """The base of all the client's errors."""


class ServerError(Error):
    """The server could not be started or reached, so nothing is known of the channel."""


class RefusedError(Error):
    """The server did not take a request, for the reason in the message."""

    def __init__(self, message: str, status: int = 400) -> None:
        super().__init__(message)
        self.status = status


class LeaseError(Error):
    """The bench did not come free in time, or the lease on it has ended."""


class ChannelError(Error):
    """The radios did not meet the channel that was asked for, or the bench may not be muted."""


class ChannelWarning(UserWarning):
    """What the command line would print as a warning."""
