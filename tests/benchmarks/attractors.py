"""This benchmark times the exact search for attractors against BoolNet's on the same networks. R must have BoolNet.

python -m tests.benchmarks.attractors
"""

import subprocess
import tempfile
import time
from pathlib import Path

import kntui

IN_R = """
library(BoolNet)
network <- loadNetwork(commandArgs(TRUE)[1])
cat(system.time(found <- getAttractors(network, returnTable = FALSE))[["elapsed"]], length(found$attractors))
"""


def main(file):
    # A small search loads the kernels before the timing starts.
    kntui.attractors(n=12)
    for k, seed in ((3, 1), (3, 2), (3, 3), (2, 1), (5, 1), (8, 1)):
        kntui.Pair(n=24, k=k, seed=seed).network.save(file)
        network = kntui.Network.read(file)
        start = time.perf_counter()
        table = kntui.attractors(network)
        ours = time.perf_counter() - start
        theirs, found = map(float, subprocess.check_output(["Rscript", "-e", IN_R, file]).split())
        assert found == len(table)
        print(f"N = 24, K = {k}, seed {seed}: {ours:.2f} s, BoolNet {theirs:.2f} s, {theirs / ours:.0f}x", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder, "network.bnet"))
