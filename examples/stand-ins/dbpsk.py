#!/usr/bin/env python3
"""A modem for the manual's tasks: differential BPSK at one complex64 sample a symbol, of power 1.

"send FILE" writes known bits. "receive FILE" prints their error rate as JSON.
"""
import argparse
import json
import random
from array import array
from pathlib import Path

SYMBOLS = 100_000


def bits():
    generator = random.Random(1)
    return [generator.random() < 0.5 for _ in range(SYMBOLS)]


def send(path):
    parts = array("f", [1, 0])
    for bit in bits():
        parts.extend([-parts[-2] if bit else parts[-2], 0])
    path.write_bytes(parts.tobytes())


def receive(path):
    parts = array("f", path.read_bytes())
    symbols = list(map(complex, parts[::2], parts[1::2]))
    if len(symbols) != SYMBOLS + 1:
        raise SystemExit(f"dbpsk.py: {path} has {len(symbols)} samples, and {SYMBOLS + 1} were sent")
    turns = ((after * before.conjugate()).real < 0 for before, after in zip(symbols, symbols[1:]))
    print(json.dumps({"ber": sum(turn != bit for turn, bit in zip(turns, bits())) / SYMBOLS}))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["send", "receive"])
    parser.add_argument("file", type=Path)
    arguments = parser.parse_args()
    {"send": send, "receive": receive}[arguments.action](arguments.file)
