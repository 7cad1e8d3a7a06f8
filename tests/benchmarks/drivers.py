"""This benchmark measures the driver sets of Kauffman networks.

python -m tests.benchmarks.drivers
"""

import statistics
import time

import kntui

SIZES = [(100, 3), (300, 3), (1000, 3), (3000, 3), (1000, 2), (1000, 4), (1000, 5)]
SEEDS = (1, 2, 3)


def timed(**options):
    start = time.perf_counter()
    table = kntui.drivers(**options)
    return table, time.perf_counter() - start


def kauffman_networks():
    print(f"{'N':>5}{'K':>3}{'loops':>20}{'pruned':>20}{'lowest share':>14}{'median time':>13}")
    for n, k in SIZES:
        tables, seconds = zip(*(timed(n=n, k=k, seed=seed) for seed in SEEDS), strict=True)
        loops = [int(table["size"][table.method == "loops"][0]) for table in tables]
        best = [int(table["size"][0]) for table in tables]
        share = min(table.synchronized[0] for table in tables)
        print(f"{n:5}{k:3}{loops!s:>20}{best!s:>20}{share:14.2%}{statistics.median(seconds):11.1f} s", flush=True)


if __name__ == "__main__":
    kntui.drivers("myeloid")  # This call compiles the kernels.
    kauffman_networks()
