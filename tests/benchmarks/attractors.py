"""This benchmark times the searches for attractors.

It times the SAT solver and the asynchronous search on Kauffman networks and on any network files that are named. If R
is installed, it also times the exact search against BoolNet's, and R must then have BoolNet.

python -m tests.benchmarks.attractors [FILES]
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import kntui
from kntui.scenarios.derived import given_spec
from kntui_engine.analysis.attractors.fixed_points import add_fixed_points
from kntui_engine.analysis.attractors.synchronous import CycleSample

KAUFFMAN = ((200, 2), (200, 3), (200, 5), (1000, 2), (1000, 3), (1000, 5), (100_000, 2), (100_000, 3), (100_000, 5))
MOST_SITES_SAMPLED = 2000

IN_R = """
library(BoolNet)
network <- loadNetwork(commandArgs(TRUE)[1])
cat(system.time(found <- getAttractors(network, returnTable = FALSE))[["elapsed"]], length(found$attractors))
"""


def time_fixed_points(scenario):
    """Return the processor time that the solver takes without a sample, and a description of what it found."""
    network = given_spec(scenario).model.kernel_network()
    no_starts = CycleSample(network, starts=0, steps=1, seed=0)
    search = add_fixed_points(network.circuit, no_starts)
    start = time.process_time()
    try:
        while True:
            next(search)
    except StopIteration as finished:
        return time.process_time() - start, f"{len(no_starts.counts)} fixed points ({finished.value.name})"


def time_searches(title, scenario):
    """Print the times of the solver and of the whole asynchronous search, and return the solver's time."""
    seconds, found = time_fixed_points(scenario)
    line = f"{title}: {found} in {seconds:.3f} s"
    if scenario.spec().n <= MOST_SITES_SAMPLED:
        start = time.process_time()
        table = kntui.attractors(scenario, alpha=0.5)
        line += f"; at alpha = 0.5, {len(table)} rows in {time.process_time() - start:.2f} s"
    print(line, flush=True)
    return seconds


def time_sampled_searches(files):
    # A small search loads the kernels and the solver before the timing starts.
    kntui.attractors("cellcycle", alpha=0.5)
    times = [time_searches(Path(file).stem, kntui.Scenario(network=file, seed=1)) for file in files]
    if times:
        print(f"The solver's median time is {statistics.median(times):.3f} s, and its worst is {max(times):.3f} s.")
    for n, k in KAUFFMAN:
        time_searches(f"N = {n}, K = {k}", kntui.Scenario(n=n, k=k, seed=1))


def compare_with_boolnet(file):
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
    time_sampled_searches(sys.argv[1:])
    if shutil.which("Rscript"):
        with tempfile.TemporaryDirectory() as folder:
            compare_with_boolnet(Path(folder, "network.bnet"))
