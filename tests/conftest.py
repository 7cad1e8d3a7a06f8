"""The fixtures that all tests share, and the Hypothesis profiles."""

import csv
import gc
import io
import os
import random
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from kntui.cli.main import main

pytest.register_assert_rewrite("tests.sample_networks")

settings.register_profile("quick", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck)
# The option --hypothesis-profile=fuzz chooses this long run with fresh examples.
settings.register_profile("fuzz", settings.get_profile("quick"), derandomize=False, max_examples=20_000)
settings.load_profile("quick")

# Idle OpenBLAS threads would spin on the core that the other worker needs.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# numba colours its messages with colorama, which pytest installs on Windows. That would undo the capture of output.
os.environ["NUMBA_DISABLE_ERROR_MESSAGE_HIGHLIGHTING"] = "1"
# Without cached bytecode, every process that a test starts would compile kntui's source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
# numba's compiler and Textual create so many objects that the usual threshold would collect garbage constantly.
gc.set_threshold(50_000)


def pytest_collection_finish():
    """Spare the garbage collector from searching the imported modules and the collected tests."""
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def each_kernel_is_compiled_once(tmp_path_factory):
    """Make a worker wait for a kernel that another worker is compiling, and then load it from the cache."""
    if "PYTEST_XDIST_WORKER" not in os.environ:
        yield
        return
    from filelock import FileLock
    from numba.core.dispatcher import Dispatcher

    shared_folder = tmp_path_factory.getbasetemp().parent
    compile_alone = Dispatcher.compile

    def compile_in_turn(kernel, signature):
        if not kernel.targetoptions.get("nogil"):  # This is a helper, which is compiled into its kernel.
            return compile_alone(kernel, signature)
        with FileLock(shared_folder / f"{kernel.__name__}.lock"):
            return compile_alone(kernel, signature)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Dispatcher, "compile", compile_in_turn)
        yield


@pytest.fixture(autouse=True)
def user_folder(tmp_path, tmp_path_factory, monkeypatch):
    """Run each test in a folder of its own, and return its empty folder for the user's presets."""
    from kntui.scenarios.library import user_folder

    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    # The tests share matplotlib's list of fonts, which it would otherwise build again in each new home folder.
    monkeypatch.setenv("MPLCONFIGDIR", str(tmp_path_factory.getbasetemp() / "matplotlib"))
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.chdir(tmp_path)
    folder = user_folder()
    assert folder.is_relative_to(tmp_path), "the tests must not touch the real config folder"
    folder.mkdir(parents=True)
    return folder


@pytest.fixture(autouse=True)
def seeds_are_drawn_repeatably(monkeypatch):
    """Give a test that names no seed the same seeds in every run, so that it cannot fail by chance."""
    generator = random.Random(1)
    monkeypatch.setattr(random, "SystemRandom", lambda: generator)


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))


@pytest.fixture
def cli(capsys):
    """Return a function that runs a command line in this process and gives its `Outcome`."""

    def call(line):
        code = main(line.split() if isinstance(line, str) else line)
        return Outcome(code, *capsys.readouterr())

    return call


@pytest.fixture
def cells():
    """Write a small gene network to a file, and return the file's path."""
    from tests.sample_networks import CELL_RULES

    Path("models").mkdir()
    Path("models/cells.bnet").write_text(CELL_RULES)
    return "models/cells.bnet"
