"""A pytest suite whose tests do nothing, each with a seed of its own. Run it through benchmarks/server."""
import os
import re
import statistics
import subprocess
import time

import pytest

CASES, SERVER = int(os.environ["CASES"]), os.environ["SERVER_PID"]
LEAD_S = float(os.environ["LEAD_S"])
times_s = []


def jcmd(command):
    return subprocess.run(["jcmd", SERVER, command], capture_output=True, text=True, check=True).stdout


@pytest.fixture(autouse=True)
def measure(capsys, fadectl_server):
    began = time.perf_counter()
    yield
    times_s.append(time.perf_counter() - began - LEAD_S)
    if len(times_s) % (CASES // 10) == 0:
        heap_mb = int(re.search(r"Total +\d+ +(\d+)", jcmd("GC.class_histogram"))[1]) / 1e6
        tenth = times_s[-CASES // 10 :]
        with capsys.disabled():
            print(
                f"\n{len(times_s)} cases: overhead {statistics.median(tenth):.3f} s in the median, at most {max(tenth):.3f} s,",
                f"{sum(each >= 0.3 for each in tenth)} of 0.3 s or more; live heap {heap_mb:.1f} MB,",
                f"{len(os.listdir(f'/proc/{SERVER}/task'))} threads, {len(os.listdir(f'/proc/{SERVER}/fd'))} open files",
            )


@pytest.mark.parametrize("seed", range(CASES))
def test_nothing(fading, seed):
    fading.play("office-8x8", seed=seed)
