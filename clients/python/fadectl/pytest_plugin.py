"""The fixtures "fading" and "fadectl_server". A test fails if a channel of its was not clean."""
from __future__ import annotations

import os
import shlex
import socket
from collections.abc import Generator, Iterator
from typing import Any

import pytest

from ._case import Case, Outcome
from ._errors import Error
from ._lease import Lease
from ._server import Server

# The simulated emulator shares the host with the tests, which can keep it from running for a while.
SIMULATED = ["--lead", "250ms"]
LONGEST_NAME = 300

SETTINGS = {
    "url": "the server to use (default: FADECTL_URL, or else one is started)",
    "serve": "options for the server that is started, such as '--device tcp://emulator:5025'",
    "program": "the fadectl that is started (default: the one on the PATH)",
    "wait": "how many seconds to queue for the bench (default: 600)",
    "lease": "whether the bench is held for the whole 'session' (the default) or for each 'test'",
}


class Fading:
    """What the fixture "fading" gives a test."""

    def __init__(self, lease: Lease, test: str) -> None:
        self._lease = lease
        self._test = test
        self._unjudged: list[Case] = []

    def load(self, profile: str | os.PathLike[str], **settings: Any) -> Case:
        """As Lease.load, but it stops the test's last case first. The test's end stops this one."""
        for earlier in self._unjudged:
            earlier._finish()
        settings.setdefault("name", self._test[-LONGEST_NAME:])
        case = self._lease.load(profile, **settings)
        self._unjudged.append(case)
        return case

    def play(self, profile: str | os.PathLike[str], **settings: Any) -> Case:
        """Loads a case, and returns once its channel is on the air."""
        case = self.load(profile, **settings)
        case.play()
        return case

    def _judge(self) -> list[Outcome]:
        cases, self._unjudged = self._unjudged, []
        return [case._finish() for case in cases]


class _Bench:
    """The tests' lease. One that has run out fails its test, and the next test gets another."""

    def __init__(self, server: Server, config: pytest.Config) -> None:
        self._server = server
        self._config = config
        self._lease: Lease | None = None
        self._refusal: Error | None = None

    def lease(self) -> Lease:
        if self._refusal:
            raise self._refusal.with_traceback(None)
        if self._lease is None or not self._lease.is_held():
            client = f"pytest in {self._config.rootpath.name} on {socket.gethostname()}"
            try:
                self._lease = self._server.acquire(
                    f"{client}, process {os.getpid()}"[-LONGEST_NAME:],
                    wait_s=_wait_s(self._config),
                    on_wait=lambda text: _tell(self._config, text),
                )
            except Error as error:
                # Or else each of the remaining tests would wait for as long again.
                self._refusal = error
                raise
        return self._lease

    def release(self) -> None:
        lease, self._lease = self._lease, None
        if lease:
            lease.release()


_FADING = pytest.StashKey[Fading]()
_SUMMARY = pytest.StashKey[str]()


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("fadectl")
    for name, meaning in SETTINGS.items():
        group.addoption(f"--fadectl-{name}", metavar=name.upper(), help=meaning)
        parser.addini(f"fadectl_{name}", meaning)


def pytest_configure(config: pytest.Config) -> None:
    if _setting(config, "lease") not in ("", "session", "test"):
        raise pytest.UsageError("--fadectl-lease is 'session' or 'test'")
    if config.getoption("fadectl_url") and config.getoption("fadectl_serve"):
        raise pytest.UsageError("give either --fadectl-url or --fadectl-serve")
    _wait_s(config)


@pytest.fixture(scope="session")
def fadectl_server(pytestconfig: pytest.Config) -> Iterator[Server]:
    """The server that the options name, or else one that is started for these tests."""
    with _open_server(pytestconfig) as server:
        devices = ", ".join(
            f"{device['identity']} at {device['uri']}" for device in server.describe()["devices"]
        )
        pytestconfig.stash[_SUMMARY] = f"the channels were played on {devices}"
        yield server


@pytest.fixture(scope="session")
def _fadectl_bench(fadectl_server: Server, pytestconfig: pytest.Config) -> Iterator[_Bench]:
    bench = _Bench(fadectl_server, pytestconfig)
    if _setting(pytestconfig, "lease") != "test":
        # So that the fixtures of modules and classes have the bench too.
        bench.lease()
    yield bench
    bench.release()


@pytest.fixture
def fading(_fadectl_bench: _Bench, request: pytest.FixtureRequest) -> Iterator[Fading]:
    """Plays channels on the bench: case = fading.play("relay", seed=7)."""
    given = request.node.stash[_FADING] = Fading(_fadectl_bench.lease(), request.node.nodeid)
    yield given
    # These were loaded by another fixture's teardown, or the test never ran.
    spoilt = [str(outcome) for outcome in given._judge() if not outcome.is_clean]
    if _setting(request.config, "lease") == "test":
        _fadectl_bench.release()
    if spoilt:
        pytest.fail("\n".join(spoilt), pytrace=False)


@pytest.hookimpl(hookwrapper=True, tryfirst=True)
def pytest_runtest_makereport(
    item: pytest.Item, call: pytest.CallInfo[None]
) -> Generator[None, Any, None]:
    """Judges the channels as soon as the test is over, so that the test itself fails."""
    given = item.stash.get(_FADING, None)
    is_over = call.when == "call" or (call.when == "setup" and call.excinfo is not None)
    outcomes = given._judge() if given and is_over else []
    item.user_properties += [("fadectl_command", each.command) for each in outcomes if each.command]
    report = (yield).get_result()
    was_skipped = report.skipped and not hasattr(report, "wasxfail")
    if not outcomes or was_skipped:
        return
    text = "\n".join(map(str, outcomes))
    if report.failed and hasattr(report.longrepr, "addsection"):
        report.longrepr.addsection("fadectl", text)
    elif report.failed:
        report.longrepr = f"{report.longrepr}\n{text}"
    elif not all(outcome.is_clean for outcome in outcomes):
        # A test that was expected to fail has not shown that it does.
        vars(report).pop("wasxfail", None)
        report.outcome, report.longrepr = "failed", text


def pytest_terminal_summary(terminalreporter: Any, config: pytest.Config) -> None:
    if _SUMMARY in config.stash:
        terminalreporter.write_line("fadectl: " + config.stash[_SUMMARY])


def _open_server(config: pytest.Config) -> Server:
    """The command line goes before the environment, and that before the configuration file."""
    if not config.getoption("fadectl_serve"):
        url = config.getoption("fadectl_url") or os.environ.get("FADECTL_URL")
        if url := url or _setting(config, "url"):
            return Server(url)
    given = shlex.split(_setting(config, "serve"), posix=os.name == "posix")
    flags = {word.split("=")[0] for word in given}
    defaults = [
        (["--profiles", str(config.rootpath)], {"--profiles"}),
        (["--output", str(config.rootpath / "fadectl-cases")], {"-o", "--output"}),
        (["--wait", f"{_wait_s(config):.3f}s"], {"--wait"}),
        (SIMULATED, {"--lead", "--device", "--bench"}),
    ]
    return Server.start(
        given + [word for words, unless in defaults if not flags & unless for word in words],
        program=_setting(config, "program") or "fadectl",
        on_wait=lambda text: _tell(config, text),
    )


def _setting(config: pytest.Config, name: str) -> str:
    return str(config.getoption(f"fadectl_{name}") or config.getini(f"fadectl_{name}"))


def _wait_s(config: pytest.Config) -> float:
    text = _setting(config, "wait") or "600"
    if not text.replace(".", "", 1).isdecimal():
        raise pytest.UsageError(f"--fadectl-wait is a number of seconds, and not {text!r}")
    return float(text)


def _tell(config: pytest.Config, text: str) -> None:
    """A fixture's output is captured, and this should be seen while it waits."""
    terminal = config.pluginmanager.get_plugin("terminalreporter")
    capture = config.pluginmanager.get_plugin("capturemanager")
    if terminal and capture:
        with capture.global_and_fixture_disabled():
            terminal.write_line("fadectl: " + text)
