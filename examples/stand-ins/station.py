#!/usr/bin/env python3
"""Stands in for a radio that sends packets, in the manual's tasks. Start it from "fadectl run --http".

A simulated emulator passes no signal, so this asks fadectl for the gains of its links. It uses one
link at a time, and roams to another that has become clearly stronger. It logs each packet for
"fadectl explain", and prints its figures as JSON.
"""
import argparse
import csv
import json
import os
import time
import urllib.request

PACKET_S = 0.01
HYSTERESIS_DB = 6
ROAM_S = 0.2
# The weight of the latest gain in the mean by which the station chooses its link.
SMOOTHING = 0.03
BLOCKED_DB = -200
# With --scan, the radio leaves its channel this often, and for this long.
SCAN_EVERY_S = 6
SCAN_S = 0.1

API = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def gains_db(node):
    """Returns the present gain of each link from the node."""
    with API.open(os.environ["FADECTL_URL"].rstrip("/") + "/api/links") as answer:
        return {
            link["name"]: BLOCKED_DB if link["gain_db"] is None else link["gain_db"]
            for link in json.load(answer)
            if link["name"].startswith(node + ":")
        }


def send(arguments):
    """Yields the time, the success and the link of each packet."""
    means_db = gains_db(arguments.node)
    if not means_db:
        raise SystemExit(f"station.py: the channel has no link from {arguments.node}")
    link = max(means_db, key=means_db.get)
    time_zero, silent_until = float(os.environ["FADECTL_TIME_ZERO"]), 0
    while time.time() < time_zero + arguments.seconds:
        gains, now = gains_db(arguments.node), time.time()
        for name, gain in gains.items():
            means_db[name] += SMOOTHING * (gain - means_db[name])
        best = max(means_db, key=means_db.get)
        if means_db[best] > means_db[link] + HYSTERESIS_DB:
            link, silent_until = best, now + ROAM_S
        scanning = arguments.scan and (now - time_zero) % SCAN_EVERY_S > SCAN_EVERY_S - SCAN_S
        yield now, gains[link] > -arguments.budget and now >= silent_until and not scanning, link
        time.sleep(PACKET_S - time.time() % PACKET_S)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("node", help="its name in the profile")
    parser.add_argument("log", help="the packet log to write")
    parser.add_argument("--seconds", type=float, required=True, help="when to stop, from time zero")
    parser.add_argument("--budget", type=float, required=True, help="the greatest loss in dB that a packet survives")
    parser.add_argument("--scan", action="store_true", help="have a fault: leave the channel now and then")
    arguments = parser.parse_args()

    packets = list(send(arguments))
    with open(arguments.log, "w", newline="") as file:
        rows = [(f"{at:.4f}", int(ok), link) for at, ok, link in packets]
        csv.writer(file).writerows([("time", "ok", "link"), *rows])
    roams = sum(before[2] != after[2] for before, after in zip(packets, packets[1:]))
    print(json.dumps({"packets": len(packets), "lost": sum(not ok for _, ok, _ in packets), "roams": roams}))


if __name__ == "__main__":
    main()
