"""The client against a real server."""
import json
import shlex
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

import pytest

import fadectl

DYING_CLIENT = """
import sys, time, fadectl
case = fadectl.Server(sys.argv[1]).acquire("dying", ttl_s=2).load("slow")
case.play()
print("playing", flush=True)
time.sleep(60)
"""


def test_a_steered_case_plays_again_by_its_command(server: fadectl.Server, tmp_path: Path) -> None:
    with server.acquire() as bench:
        case = bench.load("pair", seed=-(2**63), start_s=3, duration_s=30)
        case.change("a:b", loss_db=6)
        case.play()
        case.pause()
        case.seek(32.5)
        assert case.status()["time_s"] == 32.5
        assert [link["loss_db"] for link in case.links()] == [6]
        case.play()
        outcome = case.wait_for_end()
    assert outcome.is_clean and case.seed == -(2**63)
    assert outcome.command and outcome.report

    again = tmp_path / "again.json"
    subprocess.run([*shlex.split(outcome.command), "--report", str(again)], check=True)
    digest = json.loads(Path(outcome.report).read_text())["digest"]
    assert json.loads(again.read_text())["digest"] == digest


def test_a_channel_that_ends_before_its_block_is_not_clean(server: fadectl.Server) -> None:
    with server.acquire() as bench:
        with pytest.raises(fadectl.ChannelError, match="longer duration_s"):
            with bench.load("pair", duration_s=0.1) as case:
                case.play()
                while case.status()["phase"] != "ended":
                    time.sleep(0.01)
        with pytest.raises(fadectl.ChannelError, match="has ended"):
            case.change("a:b", block=True)


def test_a_case_that_was_never_played_is_not_clean(server: fadectl.Server) -> None:
    with pytest.raises(fadectl.ChannelError, match="before any frame"):
        with server.acquire() as bench:
            bench.load("pair")


def test_an_earlier_case_cannot_steer_the_next(server: fadectl.Server) -> None:
    with server.acquire() as bench:
        first = bench.load("pair")
        with pytest.raises(fadectl.RefusedError, match="has not been stopped"):
            bench.load("pair")
        first.stop()
        second = bench.load("pair")
        with pytest.raises(fadectl.ChannelError, match="another has been loaded"):
            first.change("a:b", block=True)
        assert second.report()["changes"] == []
        second.stop()


def test_a_client_that_waits_too_long_leaves_the_queue(server: fadectl.Server) -> None:
    told: list[str] = []
    with server.acquire("first"):
        with pytest.raises(fadectl.LeaseError, match="still held by 'first'"):
            server.acquire("second", wait_s=0.3, on_wait=told.append)
        assert server.describe()["queue"] == []
    assert len(told) == 1


def test_after_kill_9_the_bench_is_muted_for_the_next_client(
    attenuator: str, tmp_path: Path
) -> None:
    def attenuation_db() -> float:
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(f"http://{attenuator}/:CHAN:1:ATT?") as answer:
            return float(answer.read())

    (tmp_path / "slow.yaml").write_text(
        "update_rate: 2 Hz\nnodes: [{name: a, role: tx}, {name: b, role: rx}]\n"
        "defaults: {fading: none, path_loss: 30 dB}\n"
    )
    device = f"minicircuits://{attenuator}?protocol=http&channels=2"
    options = ["--device", device, "--safe-state", "hold", "--profiles", str(tmp_path)]
    with fadectl.Server.start([*options, "-o", str(tmp_path / "cases")]) as server:
        command = [sys.executable, "-c", DYING_CLIENT, server.url]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as client:
            assert client.stdout and client.stdout.readline() == b"playing\n"
            assert attenuation_db() == 30
            client.kill()
        with server.acquire("next", wait_s=60):
            assert attenuation_db() == 95
            [case] = server.describe()["cases"]
    assert case["result"] == "degraded"
    assert "the lease of 'dying' ran out" in case["problems"]


def test_a_server_ends_with_the_process_that_started_it(tmp_path: Path) -> None:
    script = "import sys, os, fadectl; fadectl.Server.start(['-o', sys.argv[1]]); os._exit(0)"
    subprocess.run([sys.executable, "-c", script, tmp_path], check=True)
    with fadectl.Server.start(["-o", str(tmp_path), "--wait", "30s"]) as second:
        assert second.describe()["holder"] is None


def test_a_server_that_cannot_start_says_why(tmp_path: Path) -> None:
    with pytest.raises(fadectl.ServerError, match="(?s)exit code 2.*--lead"):
        fadectl.Server.start(["-o", str(tmp_path), "--lead", "soon"])


def test_a_command_steers_its_run(folder: Path) -> None:
    script = (
        "import fadectl; run = fadectl.Channel(); run.change('a:b', block=True);"
        "assert run.links()[0]['gain_db'] is None"
    )
    run = ["fadectl", "run", str(folder / "pair.yaml"), "--http", "0", "--lead", "500ms"]
    subprocess.run([*run, "--", sys.executable, "-c", script], check=True)
