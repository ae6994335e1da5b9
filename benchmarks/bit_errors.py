"""The curves of bit errors in docs/evidence.md. Run it through benchmarks/bit-errors."""
import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize, stats

SYMBOLS = 20_000_000
SNRS_DB = np.arange(0, 41, 5)


def emulate(name, *flags):
    subprocess.run([sys.argv[1], "emulate", "p.yaml", "--sample-rate=1kHz", "--in", name, "--out", "y.cf32", *flags],
                   check=True, capture_output=True)
    return np.fromfile("y.cf32", np.complex64)


def measured(fading):
    with open("p.yaml", "w") as profile:
        profile.write("nodes: [{name: t, role: tx, speed: 5 m/s}, {name: r, role: rx, speed: 5 m/s}]\n"
                      f"defaults: {{fading: {fading}}}\n")
    channel = emulate("ones.cf32")
    return [np.mean((emulate("bits.cf32", f"--snr={snr}") * channel.conj()).real * bits < 0) for snr in SNRS_DB]


def theory(snr_db, mixture):
    """Craig's form of the error integral. Given |G3|^2 = x, the envelope is Ricean, whose MGF is known."""
    log_x = np.linspace(-18, 3.5, 300)[:, None]
    weights = np.exp(log_x - np.exp(log_x)) * (log_x[1] - log_x[0])
    s = 10 ** (snr_db / 10) / np.sin((np.arange(64) + 0.5) * np.pi / 128) ** 2
    total = 0
    for share, a, b in mixture:
        spread = 1 + s * (1 - a - b + a * np.exp(log_x))
        total += share * np.mean(np.sum(weights * np.exp(-s * b / spread) / spread, axis=0)) / 2
    return total


# Tables II and III of the paper, for double-mobile-large-scale.
quantiles = (np.arange(100) + 0.5) / 100
rdr = 0.66 / (0.66 + 0.10)
scenario = [(rdr * 0.44, 1, 0)]
scenario += [(rdr * 0.56 / 100, a, 0) for a in stats.beta.ppf(quantiles, 3.0, 1.2)]
scenario += [((1 - rdr) / 100, 1 - b, b) for b in stats.beta.ppf(quantiles, 1.9, 9.8) / np.sqrt(2)]

bits = np.random.default_rng(1).choice([-1, 1], SYMBOLS).astype(np.float32)
bits.astype(np.complex64).tofile("bits.cf32")
np.ones(SYMBOLS, np.complex64).tofile("ones.cf32")

plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "fadectl", "figure.figsize": (6, 4)})
for fading, mixture, colour, mark in [("double-rayleigh", [(1, 1, 0)], "#009e73", "^"),
                                      ("double-mobile-large-scale", scenario, "#0072b2", "o"),
                                      ("rayleigh", [(1, 0, 0)], "#d55e00", "s")]:
    expected = np.array([theory(snr, mixture) for snr in SNRS_DB])
    counted = measured(fading)
    plt.semilogy(SNRS_DB, expected, color=colour)
    plt.semilogy(SNRS_DB, counted, mark, color=colour, label=fading)
    needed = optimize.brentq(lambda snr: theory(snr, mixture) - 1e-3, 0, 60)
    print(f"{fading}: counted / theory = {np.round(counted / expected, 3)}; 1e-3 needs {needed:.1f} dB")
plt.xlabel("mean Eb/N0, dB")
plt.ylabel("bit error rate")
plt.legend(title="marks: counted; lines: theory")
plt.grid(color="#e3e3e3")
plt.savefig(sys.argv[2], bbox_inches="tight", metadata={"Date": None, "Creator": None})
