"""This benchmark measures the network model's errors on 24 Kauffman networks per row, a ring and any given files.

python -m tests.benchmarks.network_model [NETWORK FILES]
"""

import sys
import warnings

import numpy as np

import kntui

ETA = 1e-4
ROWS = [(256, 0.2), (1000, 0), (1000, 0.2), (1000, 0.3), (4096, 0.2), (256, 0.3)]


def root_mean_square(values):
    return np.sqrt(np.mean(np.square(values)))


def kauffman():
    print("N, q, annealed error, network model's error, median correlation over sites")
    for n, q in ROWS:
        tables = [kntui.network(n=n, q=q, eta=ETA, seed=seed) for seed in range(1, 25)]
        annealed = kntui.theory(q=q, eta=ETA).D_annealed[0]
        annealed_error = root_mean_square([annealed - table.D.mean() for table in tables])
        error = root_mean_square([table.D_network.mean() - table.D.mean() for table in tables])
        correlation = np.median([np.corrcoef(table.D, table.D_network)[0, 1] for table in tables])
        print(f"{n:6}{q:6}{annealed_error:9.4f}{error:9.4f}{correlation:9.3f}", flush=True)


def failures():
    ring = kntui.sweep(kntui.Pair(rule=22, seed=1).network, q=0.3, eta=ETA, seed=1)
    print(f"Rule 22 on a ring, q = 0.3: D = {ring.D[0]:.4f}, predicted {ring.D_network[0]:.4f}")
    locked = kntui.network(n=128, q=0.2, seed=1)
    print(f"N = 128, q = 0.2, no noise: D = {locked.D.mean():.4f}, predicted {locked.D_network.mean():.4f}")


def published(paths):
    warnings.simplefilter("ignore")
    networks = [network for network in map(kntui.Network.read, paths) if network.k <= 16]
    tables = [kntui.sweep(network, q=[0, 0.05, 0.2], eta=0.01, realizations=256, seed=1) for network in networks]
    errors = np.array([np.abs(table.D_network / table.D - 1) for table in tables])
    for q, (median, decile) in zip(tables[0].q, np.quantile(errors, [0.5, 0.9], axis=0).T, strict=True):
        print(f"{len(tables)} files, q = {q}, eta = 0.01: off by {median:.1%} in the median, {decile:.1%} at 9 in 10")


if __name__ == "__main__":
    kauffman()
    failures()
    if sys.argv[1:]:
        published(sys.argv[1:])
