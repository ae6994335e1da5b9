"""The plot and the figures of capacity in docs/evidence.md. Run it through benchmarks/antenna-capacity."""
import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
from scipy import integrate, special

SNRS_DB = np.arange(0, 31, 5)
TABLE_DB = 20
CHANNELS = [("rayleigh", "fading: rayleigh", "#d55e00", "s"),
            ("measured, shared", "fading: measured, double_scattering: shared", "#0072b2", "o"),
            ("measured, keyhole", "fading: measured, double_scattering: keyhole", "#009e73", "^")]


def eigenvalues(size, settings):
    """Those of H H^H, for 100,000 matrices that are 0.1 s apart."""
    with open("p.yaml", "w") as profile:
        profile.write(f"nodes: [{{name: t, role: tx, antennas: {size}, speed: 1 m/s}},\n"
                      f"        {{name: r, role: rx, antennas: {size}, speed: 1 m/s}}]\n"
                      f"defaults: {{{settings}}}\n")
    subprocess.run([sys.argv[1], "generate", "p.yaml", "--duration=10000s", "--rate=10Hz", "-o", "h.npy"],
                   check=True, capture_output=True)
    return np.linalg.svd(np.load("h.npy").reshape(-1, size, size), compute_uv=False) ** 2


def capacities(values, snr_db):
    """In bit/s/Hz. The sender's antennas share the power equally."""
    return np.log2(1 + 10 ** (snr_db / 10) / values.shape[1] * values).sum(axis=1)


def telatar(size, snr_db):
    """Theorem 2 of Telatar, Eur. Trans. Telecomm. 10 (1999)."""
    def integrand(x):
        density = sum(special.eval_laguerre(k, x) ** 2 for k in range(size)) * np.exp(-x)
        return np.log2(1 + 10 ** (snr_db / 10) / size * x) * density
    return integrate.quad(integrand, 0, 80, limit=200)[0]


plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "fadectl"})
_, (means, spread) = plt.subplots(1, 2, figsize=(10, 4))
shares = np.geomspace(1e-3, 0.999, 100)
for size in (2, 4):
    theory = np.array([telatar(size, snr) for snr in SNRS_DB])
    means.plot(SNRS_DB, theory, color="black", label="Telatar's integral" if size == 4 else None)
    means.annotate(f"{size}×{size}", (SNRS_DB[-1] + 0.7, theory[-1]), va="center")
    print(f"{size}x{size} Telatar: mean {telatar(size, TABLE_DB):.2f} at {TABLE_DB} dB")
    for name, settings, colour, mark in CHANNELS:
        values = eigenvalues(size, settings)
        found = np.array([capacities(values, snr).mean() for snr in SNRS_DB])
        each = capacities(values, TABLE_DB)
        means.plot(SNRS_DB, found, mark, color=colour, label=name if size == 4 else None,
                   fillstyle="full" if size == 4 else "none")
        if size == 4:
            spread.semilogy(np.quantile(each, shares), shares, color=colour)
        print(f"{size}x{size} {name}: mean {each.mean():.2f}, worst 1% below {np.quantile(each, 0.01):.2f};"
              f" mean / Telatar by SNR {np.round(found / theory, 4)}")
means.set(xlabel="mean SNR at each antenna, dB", ylabel="mean capacity, bit/s/Hz", xlim=(-1, 34))
spread.set(xlabel=f"capacity of 4×4 at {TABLE_DB} dB, bit/s/Hz", ylabel="share of the time below")
means.legend()
for chart in (means, spread):
    chart.grid(color="#e3e3e3")
plt.savefig(sys.argv[2], bbox_inches="tight", metadata={"Date": None, "Creator": None})
