"""This benchmark times this checkout against another, such as a release.

Each checkout runs in one process, which stays up between the runs.

    git worktree add ../release COMMIT
    python -m tests.benchmarks.release ../release [jobs] [avx2] [figures] [start] [app]

`avx2` repeats the jobs with both sides compiled for a processor that has no AVX-512.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import psutil

from tests.pty_session import MOVING, Session

HERE = Path(__file__).parents[2]
ONE_CORE = {max(os.sched_getaffinity(0))}
"""Both checkouts run on this core, since the speeds of a virtual machine's cores can differ by a third for minutes."""
AVX2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": ""}
FIGURES = {"run": "fig2 fig3 fig4 fig6", "theory": "fig5", "sweep": "fig7 fig8 fig9", "sites": "table1"}
NOISY = {"q": 0.2, "eta": 1e-4, "seed": 1, "threads": 1}
JOBS = {
    "one pair, N = 1000": ("run", {"steps": 200_000}),
    "one pair, N = 10^6": ("run", {"n": 10**6, "transient": 50, "steps": 50}),
    "100 realizations, N = 10^4": ("run", {"n": 10**4, "realizations": 100, "transient": 500, "steps": 500}),
    "256 realizations, N = 10^4": ("run", {"n": 10**4, "realizations": 256, "transient": 500, "steps": 500}),
    "1000 realizations, N = 10^4": ("run", {"n": 10**4, "realizations": 1000, "transient": 500, "steps": 500}),
    "10^4 realizations, N = 1000": ("run", {"realizations": 10**4}),
    "10^4 realizations, N = 32": ("run", {"n": 32, "realizations": 10**4}),
    "2048 realizations, N = 10^5": ("run", {"n": 10**5, "realizations": 2048, "transient": 20, "steps": 20}),
    "2048 realizations, K = 5": ("run", {"k": 5, "realizations": 2048}),
    "2048 realizations, K = 7": ("run", {"k": 7, "realizations": 2048, "transient": 300, "steps": 300}),
    "sweep, 41 x 32, N = 1000": ("sweep", {"q": "0:1:41"}),
    "sweep, 26 x 320, N = 1024": ("sweep", {"n": 1024, "q": "0:0.5:26", "realizations": 320, "settle": 0}),
    "sweep, 8 x 256, N = 2^16": (
        "sweep",
        {"n": 2**16, "q": "0:0.5:8", "realizations": 256, "transient": 30, "settle": 0, "steps": 60},
    ),
    "sweep, 26 x 320, N = 2^14": (
        "sweep",
        {"n": 2**14, "q": "0:0.5:26", "realizations": 320, "transient": 20, "settle": 20, "steps": 100},
    ),
    "sites, N = 10^4": ("sites", {"n": 10**4, "realizations": 8}),
    "sites, N = 10^4, uncoupled": ("sites", {"n": 10**4, "realizations": 8, "q": 0, "eta": 0}),
    "critical, N = 4096": ("critical", {"n": 4096, "steps": 256, "realizations": 64}),
    "network, N = 1000": ("network", {}),
    "attractors, N = 24": ("attractors", {"n": 24}),
    "attractors, N = 200": ("attractors", {"n": 200}),
    "attractors, N = 1000": ("attractors", {}),
}
WORKER = """
import json, sys, time, kntui
for line in sys.stdin:
    command, source, options = json.loads(line)
    wall, processor = time.perf_counter(), time.process_time()
    getattr(kntui, command)(source, **options)
    print(time.perf_counter() - wall, time.process_time() - processor, flush=True)
"""


class Seconds(NamedTuple):
    wall: float
    processor: float


def environment(checkout, extra):
    return os.environ | extra | {"PYTHONPATH": os.pathsep.join(map(str, (checkout, checkout / "engine")))}


def start_worker(checkout, extra):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-P", "-c", WORKER], env=environment(checkout, extra), **pipes)


def call_at_once(workers, command, source, options):
    """Make the same call in all these workers at the same time, and return the `Seconds` that each took."""
    for worker in workers:
        print(json.dumps([command, source, options]), file=worker.stdin, flush=True)
    return [Seconds(*map(float, worker.stdout.readline().split())) for worker in workers]


def show(name, theirs, ours, unit="s"):
    print(f"{name:34}{theirs:8.2f} {unit}{ours:8.2f} {unit}{theirs / ours:7.2f}x", flush=True)


def jobs(checkouts, extra):
    """Print the processor time of each job, as the median of five runs after one that compiles the kernels.

    Both checkouts run at once on one core, so that a change in the machine's speed affects them equally.
    """
    with ExitStack() as stack:
        workers = [stack.enter_context(start_worker(checkout, extra)) for checkout in checkouts]
        for worker in workers:
            os.sched_setaffinity(worker.pid, ONE_CORE)
        for name, (command, options) in JOBS.items():
            _, *rounds = [call_at_once(workers, command, None, NOISY | options) for _ in range(6)]
            show(name, *(statistics.median(times[side].processor for times in rounds) for side in (0, 1)))


def figures(checkouts):
    """Print the wall time of each figure on all cores, after a short run that compiles the kernels."""
    totals = [0, 0]
    with ExitStack() as stack:
        workers = [stack.enter_context(start_worker(checkout, {})) for checkout in checkouts]
        for command, names in FIGURES.items():
            for name in names.split():
                call_at_once(workers, command, name, {"transient": 1, "settle": 1, "steps": 1})
                seconds = [call_at_once([worker], command, name, {})[0].wall for worker in workers]
                totals = [total + more for total, more in zip(totals, seconds, strict=True)]
                show(name, *seconds)
    show("all the figures", *totals)


def costs_of_watching(checkouts, flags):
    """Return the CPU use and the kB/s of each app while both run on one core, for ten seconds from about t = 40."""
    with ExitStack() as stack:
        terminals = []
        for checkout in checkouts:
            command = [sys.executable, "-P", "-m", "kntui", *flags]
            terminals.append(stack.enter_context(Session(command, env=environment(checkout, {}))))
            terminals[-1].expect(r"running +t=[4-9]\d")
            terminals[-1].type(" ")
            terminals[-1].expect("paused")
        processes = [psutil.Process(terminal.process.pid) for terminal in terminals]
        for terminal, process in zip(terminals, processes, strict=True):
            for thread in process.threads():
                os.sched_setaffinity(thread.id, ONE_CORE)
            process.cpu_percent()
            terminal.output.clear()
            terminal.type(" ")
        end = time.monotonic() + 10
        while time.monotonic() < end:
            for terminal in terminals:
                terminal.pump()
        return [process.cpu_percent() for process in processes] + [len(one.output) / 10_000 for one in terminals]


def start_times(checkout):
    """Return the seconds until the app's first frame appears, and until its picture moves."""
    with Session([sys.executable, "-P", "-m", "kntui"], env=environment(checkout, {})) as terminal:
        times = []
        for pattern in ("Network A", MOVING):
            terminal.expect(pattern)
            times.append(time.monotonic() - terminal.started)
        return times


def start(checkouts):
    """Print the best of 30 starts."""
    starts = [[start_times(checkout) for checkout in checkouts] for _ in range(30)]
    for number, name in enumerate(("first frame", "first moving picture")):
        show(name, *(min(times[side][number] for times in starts) for side in (0, 1)))


def app(checkouts):
    """Print the median of three measurements of CPU use and of traffic, at 120x40 and the default pace."""
    for flags in (["--q", "0.1"], []):
        rounds = [costs_of_watching(checkouts, flags) for _ in range(3)]
        medians = [statistics.median(values) for values in zip(*rounds, strict=True)]
        show(" ".join(["kntui", *flags]), *medians[:2], unit="%")
        show("    its traffic", *medians[2:], unit="kB/s")


def main(other, *parts):
    checkouts = [Path(other).resolve(), HERE]
    benchmarks = {"jobs": lambda: jobs(checkouts, {}), "avx2": lambda: jobs(checkouts, AVX2)}
    benchmarks |= {"figures": lambda: figures(checkouts), "start": lambda: start(checkouts)}
    benchmarks["app"] = lambda: app(checkouts)
    for part in parts or benchmarks:
        print(f"\n{part:34}{'theirs':>10}{'ours':>10}{'ratio':>8}")
        benchmarks[part]()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["XDG_CONFIG_HOME"]:
        main(*sys.argv[1:])
