"""This benchmark measures the network model's errors on 24 Kauffman networks per row, and on rewired rings.

python -m tests.benchmarks.network_model
"""

import time
from itertools import product

import numpy as np

import kntui
from kntui_engine.analysis.fits import correlation
from kntui_engine.analysis.reruns import measure_reruns, pair_to_rerun
from kntui_engine.progress import finish
from kntui_engine.validity import shared_ancestry
from tests.specs import by_network_model

ETA = 1e-4
ROWS = [(1000, 0), (1000, 0.2), (1000, 0.3), (4096, 0.2)]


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


def rings():
    """Show the errors from which the limit on short loops is set."""
    print("Rule 22: theta, shared ancestry, largest error")
    for theta in (0, 0.3, 0.5, 0.7, 0.8, 1):
        network = kntui.Pair(rule=22, theta=theta, seed=1).network
        table = kntui.sweep(network, q="0:0.7:8", eta=1e-3, seed=1)
        predicted = [by_network_model("by_site", 1001, 2000, network=network, q=q, eta=1e-3).mean() for q in table.q]
        print(f"{theta:6}{shared_ancestry(network.rules):9.3f}{np.abs(table.D - predicted).max():9.3f}", flush=True)


def reruns():
    """Time the measured forecast of the presets, from scratch but with compiled kernels. This is the best of five."""
    for name in ("cellcycle", "myeloid", "yeast", "tiny", "cycles", "eca", "spurious", "poca"):
        scenario = kntui.load(name)
        seconds = []
        for _ in range(5):
            start = time.perf_counter()
            finish(measure_reruns(finish(pair_to_rerun(scenario.spec(), scenario.seed)), scenario.seed))
            seconds.append(time.perf_counter() - start)
        print(f"The reruns of {name} take {min(seconds):.3f} s.")


if __name__ == "__main__":
    reruns()
    kauffman()
    rings()
