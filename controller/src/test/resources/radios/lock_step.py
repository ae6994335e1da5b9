"""A base station and two UEs that keep lock step, made of radio.py's Radio.

    lock_step.py RESTARTS PAUSE ENB_TX ENB_RX UE1_TX UE1_RX UE2_TX UE2_RX

The base station echoes the real part of what it hears four subframes later. The first UE times
that echo, and is killed and started again at random moments. The imaginary parts count samples
between the base station and the second UE. Before each restart, the second UE must get PAUSE more
samples. The result is printed as JSON.

Each TX and RX has an address for each antenna, with commas between. Every antenna pair must have a
gain of 1, so that ports that are out of step spoil the samples.
"""
import itertools
import json
import multiprocessing
import random
import sys
import time

import numpy

MODULUS = 1000003
HEAD_START_S = 2.5  # of the base station; fadectl calls 2 s without samples a stall


def exchange_counts(ports, echoes, counted, breaks):
    radio = Radio(*ports)
    last = None
    while True:
        at, heard = radio.read()
        counts = heard.imag if last is not None else numpy.trim_zeros(heard.imag, "f")
        if len(counts):
            steps = numpy.diff(counts, prepend=counts[0] - 1 if last is None else last)
            breaks.value += numpy.count_nonzero(steps % MODULUS != 1)
            counted.value += len(counts)
            last = counts[-1]
        own = 1 + numpy.arange(at, at + SUBFRAME) % MODULUS
        radio.send(at + LEAD, echoes * heard.real + 1j * own)
        time.sleep(0.001)


def ping(ports, mark, results):
    radio = Radio(*ports)
    while True:
        at, heard = radio.read()
        for offset in numpy.flatnonzero(heard.real == mark):
            results.send(int(at + offset - LEAD))
        if at == 0:
            radio.send(LEAD, [mark])


def start(target, *args):
    process = multiprocessing.Process(target=target, args=args, daemon=True)
    process.start()
    return process


def kill(process):
    process.kill()
    process.join()


def main():
    multiprocessing.set_start_method("fork")
    restarts, pause, ports = int(sys.argv[1]), int(sys.argv[2]), sys.argv[3:]
    moments = random.Random(19)
    up, down, breaks = (multiprocessing.RawValue("q") for _ in range(3))
    steady = [start(exchange_counts, ports[0:2], 1, up, breaks)]
    time.sleep(HEAD_START_S)
    steady.append(start(exchange_counts, ports[4:6], 0, down, breaks))
    marks = itertools.count(1)
    round_trips = []
    for _ in range(restarts + 1):
        results, reporter = multiprocessing.Pipe(False)
        ue = start(ping, ports[2:4], next(marks), reporter)
        round_trips.append(results.recv() if results.poll(20) else None)
        time.sleep(moments.uniform(0, 0.05))
        kill(ue)
        if round_trips[-1] is None:
            break
        resume_at, deadline = down.value + pause, time.monotonic() + 20
        while down.value < resume_at and time.monotonic() < deadline:
            time.sleep(0.005)
        if down.value < resume_at:
            break
        time.sleep(moments.uniform(0, 0.05))
        if moments.random() < 0.3:  # a start that fails half way
            ue = start(ping, ports[2:4], next(marks), reporter)
            time.sleep(moments.uniform(0, 0.08))
            kill(ue)
            time.sleep(0.1)
    for process in steady:
        kill(process)
    print(json.dumps(dict(
        round_trips=round_trips, uplink=up.value, downlink=down.value, breaks=breaks.value)))


main()
