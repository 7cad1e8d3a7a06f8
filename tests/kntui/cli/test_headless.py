"""A command that runs without the app names its seed and its output, and ends cleanly when it cannot go on."""

import os
import subprocess
from pathlib import Path

import pytest

from tests.processes import KNTUI, run_kntui

SMALL = "--n 100 --steps 5 --seed 1"


def test_an_output_file_is_named_but_a_stream_is_not(cli):
    assert cli(f"run {SMALL} -o out.csv").err == "Wrote 6 rows to out.csv.\n"
    assert cli("theory fig5 -o out.svg").err == "Wrote a figure to out.svg.\n"
    assert cli("presets fig3 -o mine.toml").err == "Wrote the scenario fig3 to mine.toml.\n"
    assert cli(f"run {SMALL} --format csv -o {os.devnull}").err == ""


def test_a_drawn_seed_is_shown_and_repeats_the_run(cli):
    first = cli("run --n 100 --steps 5")
    assert cli(f"run --n 100 --steps 5 --{first.err}").out == first.out


def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen(
        [*KNTUI, "theory", "--q", "0:1:3000"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(), process.stderr.read()) == (0, b"")


def test_switching_the_compiler_off_or_starving_it_gets_one_line():
    resource = pytest.importorskip("resource", reason="Only POSIX has limits on resources.")
    without_jit = run_kntui("run --steps 3", {"NUMBA_DISABLE_JIT": "1"})
    limit = 300_000 * 1024
    starved = run_kntui("run --steps 3", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (limit, limit)))
    for done, cause in ((without_jit, "NUMBA_DISABLE_JIT"), (starved, "ulimit -v")):
        assert (done.returncode, done.stderr.count("\n")) == (1, 1)
        assert cause in done.stderr


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16"])
@pytest.mark.parametrize("line", ["network g.bnet --steps 2", "network g.bnet --format table", "presets g.bnet"])
def test_data_in_a_pipe_is_utf_8_whatever_the_encoding_of_the_terminal(line, encoding):
    Path("g.bnet").write_text("`NF-κB`, !`NF-κB`\n", encoding="utf-8")
    done = run_kntui(line, {"PYTHONIOENCODING": encoding}, encoding="utf-8", stderr=subprocess.DEVNULL)
    assert "NF-κB" in done.stdout
