"""One case of a server, and its verdict."""
from __future__ import annotations

import time
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from types import TracebackType
from typing import Any

from ._channel import Channel
from ._errors import ChannelError, ChannelWarning, Error, LeaseError, RefusedError, ServerError
from ._http import TIMEOUT_S, Api

POLL_S = 0.05

OUTLASTED = "the channel ended before the case was stopped; load it with a longer duration_s"


@dataclass(frozen=True)
class Outcome:
    """How a case's channel went. The files are on the server's host."""

    number: int
    #: Such as "relay, seed 7".
    channel: str
    #: "clean", "degraded" or "device-fault", or "unknown" if the server could not be asked.
    result: str
    problems: tuple[str, ...]
    report: str | None = None
    recording: str | None = None
    #: A shell's line that plays the same frames. None if it was changed live and not recorded.
    command: str | None = None

    @property
    def is_clean(self) -> bool:
        return self.result == "clean"

    def __str__(self) -> str:
        verdict = "clean" if self.is_clean else "not clean"
        lines = [f"The channel of case {self.number} ({self.channel}) was {verdict}."]
        lines += [f"  {problem}" for problem in self.problems]
        lines += [f"Its report: {self.report}"] if self.report else []
        lines += [f"To play it again: {self.command}"] if self.command else []
        return "\n".join(lines)


class Case(Channel):
    """A channel that Lease.load has readied. Nothing is set on any device until play().

    Leaving its "with" block stops it. That raises ChannelError if it was not clean, unless stop()
    or wait_for_end() has given the outcome.
    """

    def __init__(self, api: Api, summary: Mapping[str, Any]) -> None:
        self._api = api
        self._outcome: Outcome | None = None
        self._outcome_was_read = False
        self._is_replaced = False
        self.number = int(summary["number"])
        #: None for a recording whose seed is not known.
        self.seed = None if summary["seed_text"] is None else int(summary["seed_text"])
        self._name = summary["profile"] + ("" if self.seed is None else f", seed {self.seed}")

    def stop(self) -> Outcome:
        """Ends it now. It is not clean if its channel has ended already, and so left the radios."""
        self._outcome_was_read = True
        return self._finish()

    def wait_for_end(self) -> Outcome:
        """Waits until the channel has been played to its end."""
        if self._outcome is None and not self._wait():
            raise ChannelError("the channel has not been started; call play() first")
        self._outcome_was_read = True
        return self._finish(stops=False)

    def __enter__(self) -> Case:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> None:
        outcome = self._finish()
        if not outcome.is_clean and not self._outcome_was_read:
            if kind is None or issubclass(kind, Exception):
                raise ChannelError(str(outcome))

    def _finish(self, stops: bool = True) -> Outcome:
        """It raises nothing: what cannot be learnt makes the outcome unknown."""
        if self._outcome is None:
            try:
                summary, outlasted = self._conclude(stops)
            except Error as error:
                self._outcome = Outcome(self.number, self._name, "unknown", (str(error),))
                return self._outcome
            spoilt = outlasted and summary["result"] == "clean"
            self._outcome = Outcome(
                self.number,
                self._name,
                "degraded" if spoilt else summary["result"],
                (OUTLASTED,) if spoilt else tuple(summary["problems"]),
                summary["report"],
                summary["recording"],
                summary["command"],
            )
            for warning in summary["warnings"]:
                warnings.warn(ChannelWarning(warning), stacklevel=3)
        return self._outcome

    def _conclude(self, stops: bool) -> tuple[Any, bool]:
        """The server's summary, and whether the channel was over before it was stopped."""
        outlasted = False
        try:
            try:
                if stops:
                    self._post("stop", {"now": True})
            except RefusedError as refusal:
                if refusal.status != 409:
                    raise
                outlasted = True
            while not self._get("wait")["reached"]:
                pass
        except LeaseError:
            # The server has then ended the case, and anyone may ask how.
            outlasted = stops
        deadline = time.monotonic() + TIMEOUT_S
        while True:
            summary = self._api.with_lease(None).get("case", number=self.number)
            if summary["result"]:
                return summary, outlasted
            if time.monotonic() > deadline:
                raise ServerError(f"the server has not ended case {self.number}")
            time.sleep(POLL_S)

    def _get(self, name: str, **query: object) -> Any:
        self._require_current()
        return super()._get(name, **query)

    def _post(self, name: str, body: Mapping[str, object]) -> Any:
        self._require_current()
        return super()._post(name, body)

    def _require_current(self) -> None:
        if self._is_replaced:
            raise ChannelError(f"case {self.number} is over, and another has been loaded")
