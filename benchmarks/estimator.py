"""The measurements behind docs/evidence.md. Run it through benchmarks/estimator."""
import csv
import json
import subprocess
import sys
import time

import numpy as np

STATES = ["ricean", "rdr", "mixture"]
GRID = [(0, 0), (0, 0.3), (0, 0.6), (0, 0.9), (0.3, 0), (0.6, 0), (1, 0), (0.5, 0.3), (0.2, 0.6), (0.8, 0.2)]


def fadectl(*args):
    """Exit code 1 is a poor fit, which is counted."""
    done = subprocess.run([sys.argv[1], *map(str, args)], capture_output=True, text=True)
    if done.returncode > 1:
        sys.exit(done.stderr)
    return done.stdout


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


def jakes(rng, count, rate_hz):
    """Gaussian noise with the classical spectrum of 12.7 Hz, aliased if the rate is low."""
    step = int(np.ceil(30 / rate_hz))
    size = 2 * count * step

    def below(side):
        return np.arcsin(np.clip((np.fft.fftfreq(size) + side / size) * rate_hz * step / 12.7, -1, 1))

    noise = rng.normal(size=size) + 1j * rng.normal(size=size)
    return (size * np.fft.ifft(np.sqrt((below(0.5) - below(-0.5)) / np.pi / 2) * noise))[:count * step:step]


def coverage(rate_hz, seconds, seeds):
    """Logs of whole dBm, made without fadectl, and fitted with no option."""
    rng, count = np.random.default_rng(rate_hz), rate_hz * seconds
    covered, poor = [], 0
    for a, b in GRID:
        def link():
            g1, g2, g3 = (jakes(rng, count, rate_hz) for _ in range(3))
            return b ** 0.5 + max(0, 1 - a - b) ** 0.5 * g1 + a ** 0.5 * g2 * g3

        levels = np.round(20 * np.log10(abs(np.stack([link() for _ in range(seeds)], 1))) - 60.3)
        np.savez("log.npz", rssi_dbm=levels, time_s=np.arange(count) / rate_hz)
        links = fit("log.npz", "--axes=time,link")["links"]
        inside = [[each[key + "_interval"]["from"] <= true <= each[key + "_interval"]["to"] for each in links]
                  for key, true in (("a", a), ("b", b))]
        covered.append(np.mean(inside, 1))
        poor += sum(each.get("poor_fit") is not None for each in links)
        print(f"  {a}, {b}: mean", np.round([np.mean([each[key] for each in links]) for key in "ab"], 3),
              "covered", covered[-1])
    print(f"{rate_hz} Hz for {seconds} s: a and b covered in", np.round(np.mean(covered, 0), 3),
          f"and in one cell {np.min(covered):.2f}; {poor} of {seeds * len(GRID)} called poor")


def rayleigh(seeds):
    np.save("r.npy", np.sqrt(np.random.default_rng(1).exponential(size=(20_000, seeds))))
    found = np.array([link["b"] for link in fit("r.npy", "--window=1000", "--axes=time,link")["links"]])
    print(f"Rayleigh, 20,000 independent samples: b is under 0.15 in {np.sum(found < 0.15)} of {seeds}")


def shares(name, speeds):
    """A sounding of the paper's size, whose 64 links all have one scenario."""
    with open("p.yaml", "w") as profile:
        profile.write(f"nodes: [{{name: t, count: 8, role: tx, speed: {speeds[0]} m/s}},"
                      f" {{name: r, count: 8, role: rx, speed: {speeds[1]} m/s}}]\n"
                      f"defaults: {{fading: {name}, taps: tgn-b}}\n")
    fadectl("sound", "p.yaml", "-o", "s.npy")
    print(name, {state["state"]: round(state["share"], 2) for state in fit("s.npy")["model"]["states"]})


def speed():
    fadectl("sound", "office-8x8", "-o", "s.npy")
    np.save("large.npy", np.tile(np.load("s.npy"), (10, 1, 1)))
    for name in ("s.npy", "large.npy"):
        began = time.monotonic()
        fit(name)
        print(f"{np.load(name, mmap_mode='r').shape} fitted in {time.monotonic() - began:.1f} s")


for count in (500, 2500, 20_000):
    round_trip(count)
for rate, length in (3, 1300), (100, 300), (1000, 100):
    coverage(rate, length, 40)
rayleigh(200)
shares("single-mobile-small-scale", (1, 0))
shares("double-mobile-large-scale", (1, 1))
speed()
