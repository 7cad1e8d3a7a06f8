"""Compiling kernels into the cache before they are needed.

The compiler holds Python's global interpreter lock, so compiling on a thread would make the picture stutter. A child
process of the lowest priority therefore runs a few steps of each scenario, which leaves its kernels in the cache. The
child also leaves a receipt there, so that the same work never starts a process again.

The app never waits for the child. If a kernel is not in the cache in time, the app compiles that kernel itself.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path

import kntui
import kntui_engine
from kntui.scenarios import machine
from kntui.scenarios.scenario import Scenario
from kntui_engine.progress import finish

Rehearsal = Callable[[], None]
"""A function that does a little of some work, only so that numba compiles the kernels of that work."""

CHILD_PROGRAM = "from kntui.app.ahead import run_child; run_child()"
LOWEST_PRIORITY = 19 if os.name == "posix" else subprocess.IDLE_PRIORITY_CLASS  # type: ignore[attr-defined]
LEAST_FREE_MEMORY = 2**29
"""The bytes that must be available for a child to start. The child itself takes less than half of them."""
MOST_READS_PER_STEP = 2**18
"""A network that reads more inputs than this in a step is left out, because its rehearsal would take much memory."""
MOST_SLICES = 200
"""The number of slices after which a study's own work is broken off, since that work can take minutes."""

_one_child_at_a_time = threading.Lock()


def compile_ahead(scenarios: Sequence[Scenario]) -> None:
    """Have the kernels of these pairs and studies compiled in the background, in this order, and return at once."""
    rehearsals = {_kind_of(scenario): partial(_rehearse, scenario) for scenario in scenarios}

    def work() -> None:
        # A tour that is started again must not start a second child on the same work.
        with _one_child_at_a_time:
            _hand_to_child(rehearsals, LOWEST_PRIORITY)

    threading.Thread(target=work, name="kntui-ahead", daemon=True).start()


def compile_small_kernels_ahead() -> None:
    """Have another core, if there is one, compile the kernels that a watched pair needs besides its step.

    This child keeps the app's own priority, because the user is waiting for the first picture.
    """

    def work() -> None:
        if machine.usable_cores() > 1:
            _hand_to_child({"small kernels": _rehearse_small_kernels}, priority=None)

    threading.Thread(target=work, name="kntui-ahead", daemon=True).start()


def _kind_of(scenario: Scenario) -> str:
    """Return a text that is the same for scenarios that need the same kernels, whatever their seeds and values of q."""
    sizes = [scenario.network.n] if scenario.network else [scenario.values("n"), scenario.values("k")]
    pairs = [len(scenario.values("q")), scenario.realizations, scenario.realizations_at]
    is_noisy = [eta > 0 for eta in scenario.values("eta")]
    is_synchronous = [alpha == 1 for alpha in scenario.values("alpha")]
    kind = [scenario.shown_as, scenario.model, bool(scenario.flip)]
    return repr([kind, sizes, pairs, is_noisy, is_synchronous])


def _hand_to_child(rehearsals: Mapping[str, Rehearsal], priority: int | None) -> None:
    """Run a child process on the rehearsals that have no receipt, and wait for that process to end."""
    # A failure here only means that the app compiles for itself, and a traceback would spoil the screen.
    with suppress(Exception):
        # The import is late to keep start-up fast.
        from kntui_engine.kernels.compiler.jit import receipt_path

        receipts = {receipt_path(kind): rehearsal for kind, rehearsal in rehearsals.items()}
        due = {receipt: rehearsal for receipt, rehearsal in receipts.items() if receipt and not receipt.exists()}
        if not due or machine.available_memory() < LEAST_FREE_MEMORY:
            return
        with _start_child() as child:
            child.communicate(pickle.dumps((due, priority, os.getpid())))


def _start_child() -> "subprocess.Popen[bytes]":
    """Start a child that imports from the same folders as this process, except for the user's working folder."""
    own_folders = [Path(package.__path__[0]).resolve().parent for package in (kntui, kntui_engine)]
    folders = [Path(folder).resolve() for folder in sys.path]
    trusted = [str(folder) for folder in folders if folder != Path.cwd() or folder in own_folders]
    return subprocess.Popen(
        [sys.executable, "-P", "-c", CHILD_PROGRAM],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(trusted)},
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )


# The remaining functions run in the child process.


def run_child() -> None:
    """Read the rehearsals from the standard input, run them, and leave a receipt for each."""
    import psutil

    due, priority, parent = pickle.load(sys.stdin.buffer)
    if priority is not None:
        psutil.Process().nice(priority)
    threading.Thread(target=_exit_after, args=[psutil.Process(parent).wait], daemon=True).start()
    for receipt, rehearsal in due.items():
        # The app reports what is wrong with a scenario when it opens that scenario.
        with suppress(Exception):
            rehearsal()
            receipt.touch()
    os._exit(0)


def _exit_after(wait_for_parent: Callable[[], object]) -> None:
    """End this process however its parent ends. Waiting on the standard input would block imports on Windows."""
    wait_for_parent()
    os._exit(0)


def _rehearse_small_kernels() -> None:
    """Draw a network and record a distance, without taking a step."""
    import numpy as np

    from kntui_engine.controls import Controls
    from kntui_engine.models.kauffman import Kauffman
    from kntui_engine.simulate.pair.history import History

    finish(Kauffman(8).pair(Controls(), 0, 0).build())
    History(8, 0, 0.0).extend(np.zeros(1, np.int32), np.zeros(1))


def _rehearse(scenario: Scenario) -> None:
    if any(case.spec(q=0).model.reads_per_step > MOST_READS_PER_STEP for case in scenario.cases()):
        return
    if scenario.shown_as == "pair":
        _rehearse_pair(scenario)
    else:
        _rehearse_study(scenario)


def _rehearse_pair(scenario: Scenario) -> None:
    """Take a step of the pair, look for its noise and its updates as the inspector does, and compute its forecast."""
    from kntui_engine.analysis.forecast import ForecastCache, Request
    from kntui_engine.simulate.pair.watched_pair import WatchedPair

    spec = scenario.replace(transient=1).spec()
    watch = WatchedPair(spec, seed=0)
    finish(watch.start())
    watch.pair.draws_at(0, 0, spec.controls)
    finish(ForecastCache().compute(Request(spec, seed=0)))


def _rehearse_study(scenario: Scenario) -> None:
    """Run a few steps of each ensemble's first block and of its last block, which may have fewer lanes."""
    from kntui.studies.study import start_study
    from kntui_engine.simulate.ensembles.blocks import run_leg

    study = start_study(scenario.shown_as, scenario.replace(transient=1, settle=1, steps=2))
    list(islice(study.own_work(), MOST_SLICES))
    for ensemble in study.ensembles:
        for index in (0, ensemble.blocks - 1):
            ensemble.fold(index, run_leg(ensemble.block(index), None, float("inf")).arrays)
