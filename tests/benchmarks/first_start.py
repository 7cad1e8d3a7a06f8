"""This benchmark times the very first start, with an empty kernel cache, against another checkout.

    git worktree add ../release COMMIT
    python -m tests.benchmarks.first_start ../release [ROUNDS] [PYTHON]

The checkouts take turns. Each opens the default preset, and then sweeps twice: the difference between the two sweeps is
the stall that compiling causes. Processor time includes child processes.

PYTHON is the interpreter that runs both checkouts. Choose a plain installation, since numba imports scipy if it can.
"""

import os
import statistics
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from tests.benchmarks.release import HERE, environment
from tests.pty_session import MOVING, Session

SECONDS_OF_WATCHING = 3
"""The time for which the pair runs before the first sweep, once the kernel of its forecast has been compiled."""
SWEEP_UNDER_WAY = r"(?m) [1-9]\d?%(, .* left)? *$|\bdone +seed"
FIGURES = [
    "first picture, wall",
    "first picture, processor",
    "first picture, without children",
    "sweep's stall, wall",
    "sweep's stall, processor",
]


def processor_seconds(pid):
    """Return the processor time of a process and of its children, whether they are running or have ended."""
    total = 0.0
    for process in (psutil.Process(pid), *psutil.Process(pid).children()):
        with suppress(psutil.NoSuchProcess):
            times = process.cpu_times()
            total += times.user + times.system + times.children_user + times.children_system
    return total


def sweep(terminal):
    """Return the wall time and the processor time from the key `s` to the sweep's first results."""
    started, spent = time.monotonic(), processor_seconds(terminal.process.pid)
    terminal.type("s")
    terminal.expect(SWEEP_UNDER_WAY)
    times = time.monotonic() - started, processor_seconds(terminal.process.pid) - spent
    terminal.type("\x1b")
    terminal.expect(MOVING)
    return times


def first_start(python, checkout):
    """Return the times of a first start, in the order of FIGURES."""
    with tempfile.TemporaryDirectory() as cache:
        env = environment(checkout, {"NUMBA_CACHE_DIR": cache})
        with Session([python, "-P", "-m", "kntui"], env=env) as terminal:
            terminal.expect(MOVING)
            picture = time.monotonic() - terminal.started, processor_seconds(terminal.process.pid)
            in_the_app = sum(psutil.Process(terminal.process.pid).cpu_times()[:2])
            while not any(Path(cache).rglob("*advance_joint*.kernel")):
                terminal.idle(0.2)
            terminal.idle(SECONDS_OF_WATCHING)
            first, second = sweep(terminal), sweep(terminal)
    return *picture, in_the_app, first[0] - second[0], first[1] - second[1]


def main(other, rounds="5", python=sys.executable):
    checkouts = [Path(other).resolve(), HERE]
    results = [[first_start(python, checkout) for checkout in checkouts] for _ in range(int(rounds))]
    print(f"{'median':34}{'theirs':>10}{'ours':>10}{'ours/theirs':>13}")
    for number, name in enumerate(FIGURES):
        theirs, ours = (statistics.median(result[side][number] for result in results) for side in (0, 1))
        print(f"{name:34}{theirs:8.2f} s{ours:8.2f} s{ours / theirs:13.2f}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["XDG_CONFIG_HOME"]:
        main(*sys.argv[1:])
