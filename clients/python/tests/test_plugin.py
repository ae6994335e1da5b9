"""Users' suites, run by a pytest of their own."""
import re
import socket
import subprocess
from pathlib import Path

import pytest

import fadectl

MANUAL = Path(__file__).parents[3] / "docs" / "server.md"

# The device is reached through a relay, which the second case cuts.
OUTAGE = """
import contextlib, socket, threading, time, pytest

listener = socket.create_server(("127.0.0.1", {port}))
lines, cut = [], threading.Event()

def copy(source, sink):
    with contextlib.suppress(OSError):
        while data := source.recv(65536):
            sink.sendall(data)

def relay():
    while True:
        near, _ = listener.accept()
        if cut.is_set():
            near.close()
            continue
        far = socket.create_connection(("127.0.0.1", {device}))
        lines.extend([near, far])
        for ends in [(near, far), (far, near)]:
            threading.Thread(target=copy, args=ends, daemon=True).start()

threading.Thread(target=relay, daemon=True).start()

@pytest.mark.parametrize("seed", [1, 2, 3])
def test_link(fading, seed):
    fading.play("relay", seed=seed)
    if seed == 2:
        cut.set()
        for line in lines:
            line.shutdown(socket.SHUT_RDWR)
        time.sleep(1.5)
        cut.clear()
"""


def run(pytester: pytest.Pytester, *options: str) -> pytest.RunResult:
    return pytester.runpytest_subprocess("-p", "fadectl.pytest_plugin", *options)


def test_the_manuals_example_passes_on_a_server_of_its_own(pytester: pytest.Pytester) -> None:
    example = re.findall(r"(?ms)^```python\n(.*?)^```", MANUAL.read_text())[0]
    pytester.makepyfile(example)
    result = run(pytester, "--fadectl-serve=--lead 500ms")
    result.assert_outcomes(passed=3)
    result.stdout.fnmatch_lines(["fadectl: the channels were played on *simulat* at sim:"])
    assert len(list(pytester.path.glob("fadectl-cases/case-*.json"))) == 3


def test_an_outage_fails_exactly_its_case(pytester: pytest.Pytester) -> None:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = ["fadectl", "sim", "--listen", "tcp://127.0.0.1:0"]
    with pytester.popen(command, stderr=subprocess.STDOUT, stdin=subprocess.DEVNULL) as device:
        try:
            assert device.stdout
            found = next(filter(None, (re.search(rb"\.1:(\d+)", line) for line in device.stdout)))
            pytester.makepyfile(OUTAGE.format(port=port, device=int(found[1])))
            result = run(pytester, f"--fadectl-serve=--lead 500ms --device tcp://127.0.0.1:{port}")
        finally:
            device.terminate()
    result.assert_outcomes(passed=2, failed=1)
    result.stdout.fnmatch_lines(
        [
            "*_ test_link[[]2[]] _*",
            "*frames were not played*",
            "To play it again: fadectl run relay --seed 2 *",
        ]
    )


def test_each_way_for_a_test_to_end(pytester: pytest.Pytester, server: fadectl.Server) -> None:
    pytester.makepyfile(
        """
        import pytest

        def test_fails_by_itself(fading):
            fading.play("pair", seed=41)
            assert False

        @pytest.mark.xfail
        def test_expected_to_fail_without_a_channel(fading):
            fading.load("pair")
            assert False

        def test_ignores_its_first_outcome(fading):
            fading.load("pair").stop()
            fading.play("pair")

        def test_skips(fading):
            fading.load("pair")
            pytest.skip("no radio")

        def test_passes(fading):
            fading.play("pair")
        """
    )
    result = run(pytester, "--fadectl-url", server.url, "--fadectl-lease", "test")
    result.assert_outcomes(passed=1, failed=3, skipped=1)
    result.stdout.fnmatch_lines(
        ["*(pair, seed 41) was clean.", "To play it again: fadectl replay *"]
    )
    assert server.describe()["holder"] is None
