"""Compiling ahead fills the cache, and its child process is harmless."""

import os
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import kntui
from kntui.app import ahead
from tests.processes import wait_until

LOWER = min(os.nice(0) + 1, 19) if os.name == "posix" else int(psutil.BELOW_NORMAL_PRIORITY_CLASS)
SCENARIOS = """
from kntui import Scenario
from kntui.scenarios.library import load
SCENARIOS = [load("cellcycle"), Scenario(study="sweep", n=64, q="0:0.5:6", eta=0.01, realizations=32, steps=50)]
"""
AHEAD = """
import sys, threading
from kntui.app import ahead
# At the lowest priority, the child would hardly run on a busy machine.
ahead.LOWEST_PRIORITY = int(sys.argv[1])
children = []
start_child = ahead._start_child
ahead._start_child = lambda: children.append(start_child()) or children[-1]
ahead.compile_ahead(SCENARIOS)
for thread in threading.enumerate():
    if thread.name == "kntui-ahead":
        thread.join()
print("child" if children else "no child")
"""
OPEN = """
import kntui
from kntui_engine.analysis.forecast import ForecastCache, Request
from kntui_engine.simulate.pair.watched_pair import WatchedPair
pair, study = SCENARIOS
list(WatchedPair(pair.spec(), 5).start())
list(ForecastCache().compute(Request(pair.spec(), 5)))
kntui.sweep(study)
"""
SMALL_KERNELS = """
import threading
from kntui.app import ahead
ahead.machine.usable_cores = lambda: 2
ahead.compile_small_kernels_ahead()
for thread in threading.enumerate():
    if thread.name == "kntui-ahead":
        thread.join()
"""
NO_WRITABLE_CACHE = """
from numba.core.caching import _CacheLocator
def refuse(locator):
    raise PermissionError
_CacheLocator.ensure_cache_path = refuse
"""


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def run(program):
    done = subprocess.run([sys.executable, "-P", "-c", program, str(LOWER)], capture_output=True, text=True, check=True)
    return done.stdout + done.stderr


def test_nothing_is_left_to_compile_and_a_warm_cache_starts_no_child(cache):
    assert run(SCENARIOS + AHEAD) == "child\n"
    compiled_ahead = set(cache.rglob("*.kernel"))
    run(SCENARIOS + OPEN)
    assert set(cache.rglob("*.kernel")) == compiled_ahead
    assert run(SCENARIOS + AHEAD) == "no child\n"


def test_no_child_starts_if_the_cache_cannot_be_written():
    assert run(NO_WRITABLE_CACHE + SCENARIOS + AHEAD) == "no child\n"


def test_the_child_compiles_the_small_kernels_and_imports_nothing_from_the_working_folder(cache):
    Path("numba.py").write_text("open('imported', 'w')")
    # The parent has the working folder on its path, as it does under `python -m kntui`.
    run("import sys, kntui.app.ahead, kntui_engine.kernels.compiler.jit; sys.path.insert(0, '')" + SMALL_KERNELS)
    assert not Path("imported").exists()
    names = {path.name.split("-")[0] for path in cache.rglob("*-*.kernel")}
    assert names == {"draws.fill_bits", "draws.fill_wiring", "history._accumulate"}


def test_the_child_has_a_lower_priority_and_ends_when_its_parent_is_killed(cache):
    with subprocess.Popen([sys.executable, "-P", "-c", SCENARIOS + AHEAD, str(LOWER)]) as parent:
        try:
            wait_until(lambda: list(cache.rglob("*.kernel")))
            *_, child = psutil.Process(parent.pid).children(recursive=True)
            assert child.nice() == LOWER
        finally:
            parent.kill()

    def has_ended():
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(has_ended)
    assert not list(cache.rglob("receipt.*"))


def test_the_child_imports_this_checkout_from_the_working_folder(monkeypatch):
    checkout = Path(kntui.__file__).resolve().parents[1]
    monkeypatch.chdir(checkout)
    monkeypatch.setattr(sys, "path", [""])
    monkeypatch.setattr(subprocess, "Popen", lambda *_, env, **__: env["PYTHONPATH"])
    assert ahead._start_child() == str(checkout)
