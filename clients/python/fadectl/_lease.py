"""A client's turn on a server's bench."""
from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from types import TracebackType
from typing import Any

from ._case import Case
from ._errors import ChannelError, Error, LeaseError, RefusedError, ServerError
from ._http import Api

QUEUE_POLL_S = 0.1
RENEWALS_IN_A_TTL = 4


class Lease:
    """The bench, from Server.acquire until it is released. For one thread at a time.

    A thread of its own renews it. If this process dies or stands still, the lease runs out, and the
    server mutes the bench and gives it to the next client.
    """

    def __init__(
        self, api: Api, client: str, wait_s: float, ttl_s: float, on_wait: Callable[[str], None]
    ) -> None:
        standing = api.post("acquire", {"client": client, "ttl": ttl_s})
        self._api = api.with_lease(standing["lease"])
        self._case: Case | None = None
        self._released = threading.Event()
        try:
            self._queue(standing, wait_s, on_wait)
        except BaseException:
            with suppress(Error):
                self._api.post("release")
            raise
        threading.Thread(target=self._renew, args=[ttl_s], name="fadectl", daemon=True).start()

    def load(
        self,
        profile: str | os.PathLike[str],
        *,
        seed: int | None = None,
        start_s: float | None = None,
        duration_s: float | None = None,
        rate_hz: float | None = None,
        loop_s: tuple[float, float] | None = None,
        signal_bandwidth_hz: float | None = None,
        snr_db: float | None = None,
        snr_bandwidth_hz: float | None = None,
        wanted: Sequence[str] | None = None,
        record: bool = True,
        name: str | None = None,
    ) -> Case:
        """Readies a case, with the settings of "fadectl run". The last case must have been stopped.

        The profile is a shipped one's name, or a profile or a recording in the server's folder.
        """
        if self._case is not None and self._case._outcome is None:
            raise RefusedError(f"case {self._case.number} has not been stopped", 409)
        request = {
            "profile": os.fspath(profile),
            "seed": seed,
            "start": start_s,
            "duration": duration_s,
            "rate": rate_hz,
            "loop": loop_s and "{:.9f}s..{:.9f}s".format(*loop_s),
            "signal_bandwidth": signal_bandwidth_hz,
            "snr": snr_db,
            "snr_bandwidth": snr_bandwidth_hz,
            "wanted": wanted,
            "record": record,
            "name": name,
        }
        case = Case(self._api, self._api.post("load", request))
        if self._case is not None:
            self._case._is_replaced = True
        self._case = case
        return case

    def is_held(self) -> bool:
        """Asks the server."""
        try:
            return bool(self._api.post("renew")["held"])
        except LeaseError:
            return False

    def release(self) -> None:
        """Stops the case that is left, and hands the bench on.

        Raises ChannelError if that case was not clean, or if a device may not be muted.
        """
        if self._released.is_set():
            return
        left = self._case if self._case is not None and self._case._outcome is None else None
        try:
            outcome = left and left._finish()
        finally:
            self._released.set()
        problems = [str(outcome)] if outcome and not outcome.is_clean else []
        with suppress(LeaseError):
            problems += [
                f"{device['name']} may not be muted: {device['problem']}"
                for device in self._api.post("release")["devices"]
                if device["output"] == "unknown"
            ]
        if problems:
            raise ChannelError("\n".join(problems))

    def __enter__(self) -> Lease:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> None:
        self.release()

    def _queue(self, standing: Any, wait_s: float, on_wait: Callable[[str], None]) -> None:
        deadline = time.monotonic() + wait_s
        told = None
        while not standing["held"]:
            holder = standing["holder"]
            state = "in use" if not holder else "held by {client!r} since {since}".format(**holder)
            if time.monotonic() >= deadline:
                raise LeaseError(f"after {wait_s:g} s, the bench is still {state}")
            if state != told:
                on_wait(f"waiting for the bench, which is {state}")
                told = state
            time.sleep(QUEUE_POLL_S)
            standing = self._api.post("renew")

    def _renew(self, ttl_s: float) -> None:
        period_s = ttl_s / RENEWALS_IN_A_TTL
        with suppress(LeaseError):
            while not self._released.wait(period_s):
                with suppress(ServerError, RefusedError):
                    self._api.post("renew", timeout_s=period_s)
