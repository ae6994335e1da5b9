"""The measurements behind docs/measuring.md. Run it through benchmarks/estimator."""
import csv
import json
import subprocess
import sys
import time

import numpy as np

STATES = ["ricean", "rdr", "mixture"]


def fadectl(*args):
    return subprocess.run([sys.argv[1], *map(str, args)], capture_output=True, text=True, check=True).stdout


def fit(name, *flags):
    return json.loads(fadectl("fit", name, "--json", *flags))


def round_trip(samples):
    """Frames a tenth of a second apart at 3 m/s are independent."""
    nodes = [f"{{name: t{i}, role: tx, speed: 3 m/s}}" for i in range(16)] + ["{name: r, role: rx}"]
    with open("p.yaml", "w") as profile:
        profile.write(f"nodes: [{', '.join(nodes)}]\ndefaults: {{state_step: {samples / 10} s}}\n")
    fadectl("generate", "p.yaml", "--rate=10Hz", f"--duration={25 * samples}s", "-o", "h.npy", "--states", "s.csv")
    with open("s.csv") as states:
        played = list(csv.DictReader(states))
    result = fit("h.npy", "--no-normalize", "--window", samples)
    found = [window["state"] for link in result["links"] for window in link["windows"]]
    model = {state["state"]: state for state in result["model"]["states"]}
    rows = ["/".join(f"{cell['probability']:.2f}" for cell in model[name]["transitions"]) for name in STATES[1:]]
    pure = np.mean([float(row["a"]) == 1 for row in played if row["state"] == "rdr"])
    right = np.mean([state == row["state"] for state, row in zip(found, played)])
    print(f"{samples:6} samples: {right:.1%} right, rdr row {rows[0]}, mixture row {rows[1]},",
          f"a = 1 in {model['rdr']['pure_double']:.2f} of rdr windows (played: {pure:.2f})")


def trimming():
    rng = np.random.default_rng(1)
    for tones in (1, 10):
        # As in the model, the tones share one G3.
        h = np.sqrt(rng.exponential(size=(200_000, 1, tones)) * rng.exponential(size=(200_000, 1, 1)))
        np.save("d.npy", h)
        found = [fit("d.npy", "--window=1000", "--power-window", n)["links"][0]["a"] for n in (20, 100, 1000)]
        print(f"double-Rayleigh on {tones} tones, eq. 1 over 20, 100 and 1000 samples: a =", np.round(found, 3))
    h = rng.exponential(size=(50_000, 20)) * rng.exponential(size=(50_000, 20))
    g = h / h.mean(axis=1, keepdims=True)
    print(f"  over 20: above +10 dB {np.mean(g > 10):.4f} for {np.mean(h > 10):.4f},",
          f"below -20 dB {np.mean(g < .01):.4f} for {np.mean(h < .01):.4f}")


def speed():
    fadectl("sound", "office-8x8", "-o", "s.npy")
    np.save("large.npy", np.tile(np.load("s.npy"), (10, 1, 1)))
    for name in ("s.npy", "large.npy"):
        began = time.monotonic()
        fit(name)
        print(f"{np.load(name, mmap_mode='r').shape} fitted in {time.monotonic() - began:.1f} s")


for count in (500, 2500, 20_000):
    round_trip(count)
trimming()
speed()
