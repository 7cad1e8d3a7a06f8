"""This benchmark measures the network model's errors on 24 Kauffman networks per row, a ring and any given files.

python -m tests.benchmarks.network_model [NETWORK FILES]
"""

import sys
import time
import warnings
from itertools import product

import numpy as np

import kntui
from kntui_engine.analysis.copies import measure_copies, pair_to_copy
from kntui_engine.analysis.network_model.accuracy import correlation
from kntui_engine.progress import finish

ETA = 1e-4
CLEARLY_APART = 0.01
ROWS = [(256, 0.2), (256, 0.3), (1000, 0), (1000, 0.2), (1000, 0.3), (4096, 0.2)]


def root_mean_square(values):
    return np.sqrt(np.mean(np.square(values)))


def kauffman():
    print("N, q, eta, annealed error, network model's error, median correlation over sites")
    for (n, q), eta in product(ROWS, (0, ETA)):
        tables = [kntui.network(n=n, q=q, eta=eta, seed=seed) for seed in range(1, 25)]
        annealed = kntui.theory(q=q, eta=eta).D_annealed[0]
        annealed_error = root_mean_square([annealed - table.D.mean() for table in tables])
        error = root_mean_square([table.D_network.mean() - table.D.mean() for table in tables])
        correlations = [correlation(table.D_network, table.D) for table in tables]
        median = np.median([value for value in correlations if value is not None])
        print(f"{n:6}{q:6}{eta:8}{annealed_error:9.4f}{error:9.4f}{median:9.3f}", flush=True)


def ring():
    table = kntui.sweep(kntui.Pair(rule=22, seed=1).network, q=0.3, eta=ETA, seed=1)
    print(f"Rule 22 on a ring, q = 0.3: D = {table.D[0]:.4f}, predicted {table.D_network[0]:.4f}")


def published(paths):
    warnings.simplefilter("ignore")
    networks = [network for network in map(kntui.Network.read, paths) if network.k <= 16]
    print(f"{len(networks)} files: eta, q, median relative error where D > 0, falsely apart, falsely locked")
    for eta in (0, 0.01):
        tables = [kntui.sweep(network, q=[0, 0.05, 0.2], eta=eta, realizations=256, seed=1) for network in networks]
        measured = np.array([table.D for table in tables]).T
        predicted = np.array([table.D_network for table in tables]).T
        for q, real, model in zip(tables[0].q, measured, predicted, strict=True):
            apart = real > 0
            # A relative error says nothing if most networks lock.
            error = f"{np.median(np.abs(model[apart] / real[apart] - 1)):.0%}" if apart.mean() > 0.5 else "-"
            falsely_apart = np.sum((real == 0) & (model > CLEARLY_APART))
            falsely_locked = np.sum((real > CLEARLY_APART) & (model < CLEARLY_APART / 100))
            print(f"{eta:6}{q:6}{error:>8}{falsely_apart:6}{falsely_locked:6}", flush=True)


def copies():
    """Time the measured outlook of the presets, from scratch but with compiled kernels. This is the best of five."""
    for name in ("cellcycle", "myeloid", "yeast", "tiny", "cycles", "eca", "spurious", "poca"):
        scenario = kntui.load(name)
        seconds = []
        for _ in range(5):
            start = time.perf_counter()
            finish(measure_copies(finish(pair_to_copy(scenario.spec(), scenario.seed)), scenario.seed))
            seconds.append(time.perf_counter() - start)
        print(f"The copies of {name} take {min(seconds):.3f} s.")


if __name__ == "__main__":
    copies()
    kauffman()
    ring()
    if sys.argv[1:]:
        published(sys.argv[1:])
