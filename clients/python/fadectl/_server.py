"""A server that runs already, or one that this process starts."""
from __future__ import annotations

import os
import re
import socket
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Sequence
from types import TracebackType
from typing import IO, Any

from ._errors import ServerError
from ._http import Api
from ._lease import Lease

KEPT_LINES = 20
STOP_S = 60


def _tell(text: str) -> None:
    print("fadectl:", text, file=sys.stderr)


class Server:
    """What "fadectl serve" offers."""

    def __init__(self, url: str | None = None, token: str | None = None) -> None:
        """By default they come from FADECTL_URL and FADECTL_HTTP_TOKEN. It asks nothing yet."""
        self._api = Api.at(url, token)
        self._process: _Process | None = None
        #: Of the live page.
        self.url = self._api.url
        #: HOST:PORT, if start() was given --as-attenuator.
        self.attenuator: str | None = None

    @staticmethod
    def start(
        options: Sequence[str | os.PathLike[str]] = (),
        *,
        program: str | os.PathLike[str] = "fadectl",
        token: str | None = None,
        on_wait: Callable[[str], None] = _tell,
    ) -> Server:
        """Starts "fadectl serve" with these options, by default on a free port of loopback.

        It ends on close(), and also when this process dies.
        """
        if isinstance(options, str):
            raise TypeError('give the options as a list, such as ["--device", "sim:"]')
        words = [os.fspath(word) for word in options]
        if not any(word.split("=")[0] == "--http" for word in words):
            words += ["--http", "127.0.0.1:0"]
        process = _Process([os.fspath(program), "serve", "--until-eof", *words], on_wait)
        server = Server(process.url, token)
        server._process, server.attenuator = process, process.attenuator
        return server

    def acquire(
        self,
        client: str | None = None,
        *,
        wait_s: float = 600,
        ttl_s: float = 10,
        on_wait: Callable[[str], None] = _tell,
    ) -> Lease:
        """Queues for the bench, for up to wait_s. Others see the client's name meanwhile.

        The lease runs out ttl_s after this process has died.
        """
        name = client or f"process {os.getpid()} on {socket.gethostname()}"
        return Lease(self._api, name, wait_s, ttl_s, on_wait)

    def describe(self) -> dict[str, Any]:
        """The holder, the queue, the devices and the last cases."""
        return dict(self._api.get("server"))

    def close(self) -> None:
        """Ends a server that start() made. Raises ServerError if the bench may not be muted."""
        process, self._process = self._process, None
        if process:
            process.stop()

    def __enter__(self) -> Server:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> None:
        self.close()


class _Process:
    """A child that serves for as long as its standard input is open."""

    def __init__(self, command: list[str], on_wait: Callable[[str], None]) -> None:
        try:
            # In a session of its own, Ctrl-C reaches only this process, which then stops it.
            self._child = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                errors="replace",
                start_new_session=True,
            )
        except OSError as error:
            raise ServerError(f"cannot start {command[0]!r}: {error.strerror}") from None
        self._lines: deque[str] = deque(maxlen=KEPT_LINES)
        self.attenuator: str | None = None
        assert self._child.stdin and self._child.stdout
        self._input, output = self._child.stdin, self._child.stdout
        try:
            self.url = self._await_url(output, on_wait)
        except BaseException:
            self._input.close()
            raise
        self._reader = threading.Thread(target=self._drain, args=[output], daemon=True)
        self._reader.start()

    def stop(self) -> None:
        self._input.close()
        try:
            code = self._child.wait(STOP_S)
        except subprocess.TimeoutExpired:
            self._child.kill()
            code = self._child.wait()
        self._reader.join(STOP_S)
        if code != 0:
            raise self._failure(code)

    def _await_url(self, output: IO[str], on_wait: Callable[[str], None]) -> str:
        for line in map(str.rstrip, output):
            self._lines.append(line)
            if found := re.match(r"answering as an attenuator on (\S+)", line):
                self.attenuator = found[1]
            elif found := re.match(r"listening on (\S+)", line):
                return found[1]
            elif "waiting, since" in line:
                on_wait(line)
        output.close()
        raise self._failure(self._child.wait())

    def _drain(self, output: IO[str]) -> None:
        with output:
            for line in output:
                self._lines.append(line.rstrip())

    def _failure(self, code: int) -> ServerError:
        return ServerError("\n".join([f"fadectl serve ended with exit code {code}:", *self._lines]))
