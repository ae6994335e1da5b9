"""Plays fading channels on the bench of a fadectl server.

    with fadectl.Server("http://bench7:8080").acquire("nightly") as bench:
        with bench.load("relay", seed=7) as case:
            case.play()
            case.change("source:destination", block=True)

Leaving a case's block raises ChannelError unless its channel was clean. The manual's page on the
server has the rest. Modules whose names begin with an underscore are internal.
"""
from ._case import Case, Outcome
from ._channel import Channel
from ._errors import ChannelError, ChannelWarning, Error, LeaseError, RefusedError, ServerError
from ._lease import Lease
from ._server import Server

__all__ = [
    "Case",
    "Channel",
    "ChannelError",
    "ChannelWarning",
    "Error",
    "Lease",
    "LeaseError",
    "Outcome",
    "RefusedError",
    "Server",
    "ServerError",
]
