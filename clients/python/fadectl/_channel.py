"""Steering a channel while it plays."""
from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ._errors import ChannelError, RefusedError
from ._http import Api


class Channel:
    """The channel of "fadectl run --http" or "emulate --http". A server's is a Case.

    A method that changes the channel returns once the devices have taken the change, about one lead
    later, with the first frame that shows it. Before play(), it returns at once with frame 0.
    """

    def __init__(self, url: str | None = None, token: str | None = None) -> None:
        """By default they come from FADECTL_URL and FADECTL_HTTP_TOKEN."""
        self._api = Api.at(url, token)

    def play(self) -> int:
        """Starts the channel and waits until it is on the air, or goes on after a pause."""
        phase = self._get("wait", frame=0)["phase"]
        if phase == "waiting":
            return self._act("start" if not self._is_paused_before_start() else "resume")
        return self._act("resume") if phase != "playing" else int(self.status()["frame"])

    def pause(self) -> int:
        """Freezes the coefficients. The devices go on passing signals."""
        return self._act("pause")

    def step(self, frames: int = 1) -> int:
        """Moves that many frames forward, and pauses there."""
        return self._act("step", frames=frames)

    def seek(self, time_s: float) -> int:
        """Goes to a channel time, paused or playing as before."""
        return self._act("seek", time_s=time_s)

    def change(
        self,
        link: str | None = None,
        *,
        node: str | None = None,
        loss_db: float | None = None,
        block: bool | None = None,
        fading: str | Mapping[str, float | str] | None = None,
    ) -> int:
        """Adjusts a link such as "tx1:rx1", those that match "tx1:*", or all of a node."""
        return self._act(
            "change", link=link, node=node, loss_db=loss_db, block=block, fading=fading
        )

    def wait_until(self, time_s: float) -> None:
        """Waits for a channel time. During a pause, only another thread can end the wait."""
        if not self._wait(time_s=f"{time_s:.9f}"):
            raise ChannelError("the channel has not been started; call play() first")

    def status(self) -> dict[str, Any]:
        """The phase, the time and each device's counts."""
        return dict(self._get("status"))

    def links(self) -> list[dict[str, Any]]:
        """Each link's gain, loss and state now."""
        return list(self._get("links"))

    def report(self) -> dict[str, Any]:
        """As "run --report" writes it, so far."""
        return dict(self._get("report"))

    def _is_paused_before_start(self) -> bool:
        taken = [change["action"] for change in self.report()["changes"]]
        return "pause" in taken or "step" in taken

    def _act(self, action: str, **body: object) -> int:
        try:
            frame = int(self._post(action, body)["frame"])
        except RefusedError as refusal:
            if refusal.status == 409 and self._is_ending():
                raise self._ended() from None
            raise
        self._wait(frame=frame)
        return frame

    def _wait(self, **goal: object) -> bool:
        """False if the channel has yet to be started."""
        while True:
            answer = self._get("wait", **goal)
            if goal and answer["result"] == "device-fault":
                raise ChannelError("; ".join(self.status()["problems"]))
            if answer["reached"] or answer["phase"] == "waiting":
                return bool(answer["reached"])
            if answer["phase"] == "ended":
                raise self._ended()

    def _is_ending(self) -> bool:
        return bool(self._get("wait")["reached"])

    def _ended(self) -> ChannelError:
        return ChannelError("; ".join(["the channel has ended", *self.status()["problems"]]))

    def _get(self, name: str, **query: object) -> Any:
        return self._api.get(name, **query)

    def _post(self, name: str, body: Mapping[str, object]) -> Any:
        return self._api.post(name, body)
