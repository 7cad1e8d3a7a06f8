"""Compiled kernels are never stale, and a damaged cache costs only time."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import kntui_engine

WIRE = """
import sys, numpy as np
from kntui_engine.kernels.draws import fill_wiring
inputs = np.zeros((1, 4), sys.argv[1])
fill_wiring(inputs, 200, 0, 4, np.uint64(1), 1.0)
print(inputs.tolist(), "cached" if fill_wiring.stats.cache_hits else "compiled")
"""


@pytest.fixture(autouse=True)
def engine(monkeypatch):
    """Copy the engine into the test's folder, where a test may edit it and damage its cache."""
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    source = Path(kntui_engine.__file__).parent
    return Path(shutil.copytree(source, "kntui_engine", ignore=shutil.ignore_patterns("__pycache__")))


def start(dtype="uint32", **options):
    return subprocess.Popen([sys.executable, "-B", "-c", WIRE, dtype], stdout=subprocess.PIPE, text=True, **options)


def outcome(process):
    numbers, _, source = process.communicate()[0].strip().rpartition(" ")
    assert process.returncode == 0
    return numbers, source


def test_a_change_to_a_helper_in_another_file_is_never_missed(engine):
    draws, helper = engine / "kernels" / "draws.py", engine / "kernels" / "constant.py"
    draws.write_text(draws.read_text() + "\nfrom kntui_engine.kernels.constant import MIX_1\n")
    helper.write_text("import numpy\nMIX_1 = numpy.uint64(0xBF58476D1CE4E5B9)")
    before, _ = outcome(start())
    helper.write_text("import numpy\nMIX_1 = numpy.uint64(0xBF58476D1CE4E5B1)")
    after, _ = outcome(start())
    assert after != before
    assert len(list(engine.rglob("*.kernel"))) == 1


def test_a_failed_write_two_writers_at_once_and_a_damaged_file_do_no_harm(engine):
    resource = pytest.importorskip("resource", reason="Only POSIX has limits on resources.")
    right, _ = outcome(start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))))
    assert not list(engine.rglob("__pycache__/*"))
    for source in ("compiled", "cached"):
        at_once = [start("uint32"), start("uint8")]
        assert [outcome(process) for process in at_once] == [(right, source)] * 2
    for path in engine.rglob("*.kernel"):
        content = path.read_bytes()
        path.write_bytes(content[:1000] + bytes(100) + content[1100:])
    assert outcome(start()) == (right, "compiled")


def test_a_change_to_a_file_that_no_kernel_is_compiled_from_keeps_the_cache(engine):
    numbers, _ = outcome(start())
    search = engine / "analysis" / "critical" / "search.py"
    search.write_text(search.read_text() + "# This line is new.\n")
    assert outcome(start()) == (numbers, "cached")
