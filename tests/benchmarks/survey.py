"""This benchmark times every feature, through the API, the app's thread and the command, on small and large inputs.

    python -m tests.benchmarks.survey [PATTERN] [--against PYTHON] [--networks FOLDER]

Times are processor seconds on one thread, and the best of up to three runs. Only commands include the start-up. A first
start has an empty kernel cache, and is timed in wall seconds on all cores, as are the app's first picture and the
paper's figures. The figures are slow, so they run only if PATTERN asks for them.
"""

import argparse
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, chdir
from functools import partial
from math import inf
from pathlib import Path

from tests.paths import ROOT
from tests.pty_session import MOVING, Session

ONE_CORE = {max(os.sched_getaffinity(0))}
"""Both sides run on this core, since the speeds of a virtual machine's cores can differ by a third for minutes."""
AVX2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": ""}
ENOUGH_SECONDS = 15
"""A job is not repeated once it has taken this long, since loading its kernels then matters little."""
LONG_RUN = "table = run(n=100, q=0.1, steps=10**6)"
DRAWN = "drawn = Pair(n=20_000, seed=1).network"

# In a call, whatever comes before " | " is not timed. {018} stands for the published network with that number.
CALLS = {
    "run, small": "run(n=100, steps=100)",
    "run, one long pair": "run(steps=200_000)",
    "run, N = 10^6": "run(n=10**6, transient=50, steps=50)",
    "run, 100 pairs, N = 10^4": "run(n=10**4, realizations=100)",
    "run, 10^4 pairs, N = 32": "run(n=32, realizations=10**4)",
    "run, 10^4 pairs, K = 3": "run(realizations=10**4)",
    "run, 2048 pairs, K = 5": "run(k=5, realizations=2048)",
    "run, 10^4 pairs, K = 3, AVX2": "run(realizations=10**4)",
    "run, 2048 pairs, K = 5, AVX2": "run(k=5, realizations=2048)",
    "run, 2048 pairs": "run(realizations=2048)",
    "run, 2048 pairs, flip": "run(realizations=2048, flip=1)",
    "run, 2048 pairs, k = 2.5": "run(realizations=2048, k=2.5)",
    "run, 2048 pairs, Poisson": "run(realizations=2048, degrees='poisson')",
    "run, 2048 pairs, 6 layers": "run(realizations=2048, k=6, canalizing=6)",
    "run, 2048 pairs, power law": "run(realizations=2048, degrees='power')",
    "run, one long pair, power law": "run(steps=50_000, degrees='power')",
    "run, one long pair, K = 8": "run(steps=50_000, k=8)",
    "run, automaton": "run(rule=22, theta=1, steps=100_000)",
    "sweep, 41 values of q": "sweep(q='0:1:41')",
    "sweep, 40 values of p": "sweep(p='0.1:0.5:40', realizations=32)",
    "sweep, 40 rules": "sweep(rule='20:59:40', realizations=32)",
    "sweep, 40 values of alpha": "sweep(alpha='0.1:1:40', realizations=32)",
    "sweep, 40 values of eta": "sweep(eta='0.0001:0.004:40', realizations=32)",
    **{f"sweep, eta = {eta}": f"sweep(q='0:1:41', eta={eta})" for eta in (0.01, 0.1, 0.5)},
    "sweep, K = 8": "sweep(q='0:1:41', k=8, realizations=8)",
    "sweep, N = 2^16": "sweep(n=2**16, q='0:0.5:8', realizations=256, transient=30, settle=0, steps=60)",
    "sweep, network 018": "kntui.sweep({018}, seed=1, threads=1)",
    "sweep, time against N": "kntui.sweep(n='2^6,2^10,2^14', q=1/3, y='time', steps=10**5, seed=1, threads=1)",
    "theory, 100 x 100 families": "theory(p='0.01:0.5:100', k='1.1:6:100', degrees='power', canalizing=2)",
    "theory, small": "theory(q='0:1:41')",
    "theory, 32 x 32 values": "theory(p='0.01:0.5:32', alpha='0.01:1:32', q=0.1)",
    "theory, 100 x 100 values": "theory(p='0.01:0.5:100', alpha='0.01:1:100', q=0.1)",
    "theory, 256 rules": "theory(rule='0:255:256', theta=1, q=0.2)",
    "theory, rule 22 at 500 values of q": "theory(rule=22, theta=1, q='0:1:500')",
    "theory, one network": "drawn = Pair(seed=1).network | theory(drawn, q='0:0.5:6')",
    "sites, N = 100": "sites(n=100, realizations=8)",
    "sites, N = 10^4": "sites(n=10**4, realizations=8)",
    "critical, N = 4096": "critical(n=4096, steps=256, realizations=64)",
    "network, myeloid": "network('myeloid')",
    "network, N = 3000": "network(n=3000)",
    **{f"attractors, N = {n}": f"attractors(n={n})" for n in (12, 24, 1000)},
    "attractors, asynchronous": "attractors(n=200, alpha=0.5)",
    "attractors, network 243": "attractors({243})",
    "drivers, N = 100": "kntui.drivers(n=100, seed=1, threads=1)",
    "drivers, network 248": "kntui.drivers({248}, seed=1, threads=1)",
    "1000 small pairs": "for seed in range(1000): Pair(n=100, seed=seed).advance(100)",
    "Network.step, 10^4 times": "pair = Pair(n=100); drawn, a = pair.network, pair.a | "
    "for _ in range(10**4): drawn.step(a)",
    "save a network, N = 20,000": DRAWN + " | drawn.save('drawn.bnet')",
    "read a network, N = 20,000": DRAWN + "; drawn.save('drawn.bnet') | Network.read('drawn.bnet')",
    "rows of a million": LONG_RUN + " | for row in table.rows(): pass",
    **{f"save a million rows, {end}": f"{LONG_RUN} | table.save('a.{end}')" for end in ("csv", "json", "txt", "png")},
    **{f"save 243's attractors, {end}": f"t = attractors({{243}}) | t.save('a.{end}')" for end in ("csv", "json")},
    "app, run": "frames('run', realizations=2048)",
    "app, sweep": "frames('sweep', q='0:0.5:51', realizations=128)",
    "app, sweep of 20 x 20 values": "frames('sweep', n=100, p='0.1:0.5:20', alpha='0.1:1:20', steps=100, settle=0)",
    "app, theory": "frames('theory', k='1:12:12', q='0:1:200')",
    **{f"app, {name}": f"frames('{name}', n=200)" for name in ("sites", "network", "attractors")},
    "app, drivers": "frames('drivers', n=50)",
    "app, critical": "frames('critical', n=4096, steps=256, realizations=64)",
}
COMMANDS = ["--help", "presets", "theory", "run", "sweep", "sites", "network", "run -o a.png"]
COMMANDS += ["attractors cellcycle", "drivers myeloid", "critical --n 256 --steps 64"]
FIGURES = {"run": "fig2 fig3 fig4 fig6", "theory": "fig5", "sweep": "fig7 fig8 fig9", "sites": "table1"}
WORKER = """
import sys, time, kntui
from functools import partial
from kntui import Network, Pair, theory

NOISY = {"q": 0.2, "eta": 1e-4, "seed": 1}
run, sweep, sites, critical, network, attractors = (
    partial(getattr(kntui, name), threads=1, **NOISY)
    for name in ("run", "sweep", "sites", "critical", "network", "attractors")
)

def frames(study, **values):
    from kntui.app.options import Options
    from kntui.app.study.thread import computed_frames

    for _ in computed_frames(Options(threads=1), kntui.Scenario(study=study, **NOISY | values)):
        pass

for line in sys.stdin:
    setup, _, timed = line.rpartition(" | ")
    try:
        exec(setup)
        # The theories remember their answers, which would make a repeated job look free.
        for name, module in list(sys.modules.items()):
            if name.startswith(("kntui_engine.theory", "kntui_engine.spec")):
                for value in vars(module).values():
                    getattr(value, "cache_clear", int)()
        start = time.process_time()
        exec(timed)
        print(time.process_time() - start, flush=True)
    except (kntui.InputError, ImportError) as error:  # Another version may lack the feature.
        print(error, file=sys.stderr)
        print("inf", flush=True)
"""


class Side:
    """One installation of kntui. Each method does a job once, and returns the seconds that it took."""

    def __init__(self, python, path, stack):
        self.python = [python, "-P"]
        self.env = os.environ | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"}
        self.stack = stack
        self.workers = {}

    def call(self, code, is_avx2=False):
        if is_avx2 not in self.workers:
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            worker = subprocess.Popen([*self.python, "-c", WORKER], env=self.env | (AVX2 if is_avx2 else {}), **pipes)
            os.sched_setaffinity(worker.pid, ONE_CORE)
            self.workers[is_avx2] = self.stack.enter_context(worker)
        print(code, file=self.workers[is_avx2].stdin, flush=True)
        return float(self.workers[is_avx2].stdout.readline())

    def command(self, words, **env):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        command = [*self.python, "-m", "kntui", *words.split()]
        subprocess.run(command, env=self.env | env, check=True, capture_output=True)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before

    def wall_time(self, words, **env):
        start = time.monotonic()
        self.command(words, **env)
        return time.monotonic() - start

    def picture(self, **env):
        with Session([*self.python, "-m", "kntui"], env=self.env | env) as terminal:
            terminal.expect(MOVING)
            return time.monotonic() - terminal.started

    def first(self, job):
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
            return job(self, NUMBA_CACHE_DIR=cache)


def jobs(networks):
    """Yield the name of each job, and a function that does it on one side."""
    files = {path.name[:3]: repr(str(path)) for path in networks.glob("*.bnet")} if networks else {}
    for name, code in CALLS.items():
        if set(re.findall(r"{(\d+)}", code)) <= set(files):
            filled = re.sub(r"{(\d+)}", lambda number: files[number[1]], code)
            yield name, partial(Side.call, code=filled, is_avx2="AVX2" in name)
    for words in COMMANDS:
        threads = "" if words in ("--help", "presets", "theory") else " --threads 1 --seed 1"
        yield f"command, {words}", partial(Side.command, words=words + threads)
    yield "app, moving picture", Side.picture
    yield "first start, moving picture", partial(Side.first, job=Side.picture)
    for words in ("sweep", "sweep --k 1:7:7", "sweep --k 1:7:7 --q 0:0.6:41"):
        yield f"first start, {words}", partial(Side.first, job=partial(Side.wall_time, words=words))
    for command, names in FIGURES.items():
        for name in names.split():
            yield f"paper, {name}", partial(Side.wall_time, words=f"{command} {name}")


def best_times(job, sides):
    """Return the best time of each side. The sides take turns, so that a change in the machine's speed hits both."""
    times = [[] for _ in sides]
    for _ in range(3):
        for side, own in zip(sides, times, strict=True):
            if sum(own) < ENOUGH_SECONDS:
                own.append(job(side))
    return [min(own) for own in times]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern", nargs="?", default="^(?!paper)", help="a regular expression for the jobs' names")
    parser.add_argument("--against", type=os.path.abspath, help="a Python in which another kntui is installed")
    parser.add_argument("--networks", type=os.path.abspath, help="a folder with 018-*.bnet, 243-*.bnet and 248-*.bnet")
    arguments = parser.parse_args()
    with ExitStack() as stack:
        folder = os.environ["XDG_CONFIG_HOME"] = stack.enter_context(tempfile.TemporaryDirectory())
        stack.enter_context(chdir(folder))
        sides = [Side(sys.executable, f"{ROOT}{os.pathsep}{ROOT / 'engine'}", stack)]
        sides += [Side(arguments.against, "", stack)] if arguments.against else []
        print(f"{'seconds':42}{'ours':>9}" + f"{'theirs':>9}{'ratio':>8}" * (len(sides) - 1))
        for name, job in jobs(arguments.networks and Path(arguments.networks)):
            if re.search(arguments.pattern, name):
                ours, *others = best_times(job, sides)
                compared = [f"{theirs:9.3f}{theirs / ours:7.2f}x" if theirs < inf else "   cannot" for theirs in others]
                print(f"{name:42}{ours:9.3f}", *compared, sep="", flush=True)


if __name__ == "__main__":
    main()
