"""Runs "fadectl run" beside an idle probe on each core, and prints its cost and its misses. Linux only."""

import argparse
import datetime
import json
import multiprocessing
import os
import pathlib
import subprocess
import tempfile
import time

PROBE_SLEEP_S = 0.005
LEAST_STALL_S = 0.01


def probe(core, stalls):
    """Reports the end and the length of each stall of one core."""
    os.sched_setaffinity(0, {core})
    while True:
        due = time.time() + PROBE_SLEEP_S
        time.sleep(PROBE_SLEEP_S)
        now = time.time()
        if now - due > LEAST_STALL_S:
            stalls.put((now, now - due))


def processor_seconds(pid):
    fields = pathlib.Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def run(command, pid_file):
    """Gives the report, the time of the start, and readings of the time and the processor time."""
    with tempfile.TemporaryDirectory() as folder:
        report = pathlib.Path(folder, "report.json")
        began = time.time()
        readings = []
        with open(pathlib.Path(folder, "log"), "w+") as log:
            process = subprocess.Popen([*command, "--report", report], stdout=log, stderr=log)
            if pid_file:
                pid_file.write_text(str(process.pid))
            while process.poll() is None:
                readings.append((time.time(), processor_seconds(process.pid)))
                time.sleep(0.1)
            if process.returncode > 1:
                log.seek(0)
                raise SystemExit(log.read())
        return json.loads(report.read_text()), began, readings


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--taps", type=int, required=True, help="in a frame")
    parser.add_argument("--baseline", type=float, help="taps a second")
    parser.add_argument("--pid-file", type=pathlib.Path)
    parser.add_argument("command", nargs="+")
    options = parser.parse_args()

    queue = multiprocessing.Queue()
    for core in os.sched_getaffinity(0):
        multiprocessing.Process(target=probe, args=(core, queue), daemon=True).start()
    report, began, readings = run(options.command, options.pid_file)
    zero = datetime.datetime.fromisoformat(report["started_at"][:26].rstrip("Z") + "+00:00").timestamp()
    stalls = [stall for stall in (queue.get() for _ in range(queue.qsize())) if stall[0] > zero]

    device = report["devices"][0]
    planned = report["frames_planned"]
    at_zero = max(used for at, used in readings if at <= zero)
    ns = 1e9 * (readings[-1][1] - at_zero) / (planned * options.taps)
    ratio = f" ({ns * options.baseline / 1e9:.2f}x the baseline)" if options.baseline else ""
    print(
        f"{report['result']}, {planned - report['frames_applied']} of {planned} missed,"
        f" least margin {device['queue_margin_ms']:.0f} ms, {ns:.1f} ns a tap{ratio},"
        f" time zero after {zero - began:.1f} s and {at_zero:.1f} s of processor time,"
        f" longest stall {1e3 * max((length for _, length in stalls), default=0):.0f} ms"
    )
    lead_s = report["lead_ms"] / 1e3
    for gap in device["gaps"][:20]:
        start = zero + gap["time_s"] - report["start_s"]
        near = [length for end, length in stalls if start - 2 * lead_s < end and end - length < start + gap["duration_s"]]
        print(
            f"  {gap['frames']} missed at {gap['time_s']:.3f} s; "
            + (f"the probes saw stalls of up to {1e3 * max(near):.0f} ms" if near else "the probes saw no stall")
        )
    if device.get("late_causes"):
        print(f"  late because of: {device['late_causes']}")


if __name__ == "__main__":
    main()
