"""A command that runs without the app names its seed and its output, and ends cleanly when it cannot go on."""

import os
import re
import signal
import subprocess
from pathlib import Path

import pytest

import kntui
from kntui.cli.headless import work_through
from tests.processes import KNTUI, posix_only, run_kntui

SMALL = "--n 100 --steps 5 --seed 1"


def test_an_output_file_is_named_but_a_stream_is_not(cli):
    assert cli(f"run {SMALL} -o out.csv").err == "Wrote 6 rows to out.csv.\n"
    assert cli("theory fig5 -o out.svg").err == "Wrote a figure to out.svg.\n"
    assert cli("presets fig3 -o mine.toml").err == "Wrote the scenario fig3 to mine.toml.\n"
    assert cli(f"run {SMALL} --format csv -o {os.devnull}").err == ""


def test_a_drawn_seed_is_shown_and_repeats_the_run(cli):
    first = cli("run --n 100 --steps 5")
    assert cli(f"run --n 100 --steps 5 --{first.err.splitlines()[0]}").out == first.out


def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen(
        [*KNTUI, "theory", "--q", "0:1:3000"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(), process.stderr.read()) == (0, b"")


def test_switching_the_compiler_off_or_starving_it_gets_one_line():
    resource = pytest.importorskip("resource", reason="Only POSIX has limits on resources.")
    without_jit = run_kntui("run --steps 3 --seed 1", {"NUMBA_DISABLE_JIT": "1"})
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


@posix_only("SIGUSR1")
def test_a_job_logs_its_seed_size_and_progress_and_keeps_its_work_when_the_scheduler_warns_it():
    hasty = "import kntui.output.progress as p, kntui.cli.main as m; p.FIRST_LOG_INTERVAL = 0; m.console()"
    line = "sweep --n 4000,5000 --q 0.1 --steps 1000000 --threads 1 -o out.csv"
    with subprocess.Popen([KNTUI[0], "-c", hasty, *line.split()], stderr=subprocess.PIPE, text=True) as process:
        seed, size, progress = (process.stderr.readline() for _ in range(3))
        process.send_signal(signal.SIGUSR1)
        assert "The work so far is kept" in process.stderr.read()
    assert process.returncode == 128 + signal.SIGUSR1
    assert re.fullmatch(r"seed \d+\n", seed)
    assert re.match(r"Running sweep: .*steps=1000000.*4000, ?5000", size)
    assert re.search(r"\d%  .* left", progress)


def test_automatic_seeds_have_nine_digits():
    assert max(kntui.Scenario().seeded().seed for _ in range(30)) > 10**8


@pytest.mark.parametrize(("name", "has_mark"), [("NFkB", False), ("NFκB", True)])
@pytest.mark.parametrize("command", ["attractors", "network --steps 2"])
def test_only_a_csv_file_beyond_ascii_has_a_byte_order_mark(cli, command, name, has_mark):
    Path("g.bnet").write_text(f"{name}, !{name}\n", encoding="utf-8")
    line = f"{command} g.bnet --seed 1"
    cli(f"{line} -o out.csv")
    assert Path("out.csv").read_text("utf-8") == "\N{BYTE ORDER MARK}" * has_mark + cli(line).out


def test_one_run_gives_several_outputs_and_show_gives_them_later(cli):
    printed = cli("network --n 20 --steps 5 -o d.csv -o - -o d.json -o d.bnet").out
    assert printed == Path("d.csv").read_text() == cli("show d.json").out
    assert cli("network d.json -o again.bnet").code == 0
    assert Path("again.bnet").read_text() == Path("d.bnet").read_text()
    assert cli("show d.json -o e.svg -o e.txt").err.endswith("Wrote a figure to e.svg.\nWrote 20 rows to e.txt.\n")
    assert cli("presets -o p.csv -o p.json").err.count("Wrote") == 2


@pytest.mark.parametrize("second", ["nowhere/d.json", "d.xyz", "./d.csv", "d.bnet"])
def test_every_output_is_checked_before_the_work(cli, second):
    outcome = cli(f"sweep --steps 1e9 -o d.csv -o {second}")
    assert (outcome.code, outcome.err.count("\n"), list(Path().glob("*d.csv*"))) == (2, 1, [])


def test_an_output_that_fails_does_not_lose_the_others(cli, monkeypatch):
    Path("gone").mkdir()

    def work_and_remove_the_folder(job):
        work_through(job)
        Path("gone").rename("moved")

    monkeypatch.setattr("kntui.cli.headless.work_through", work_and_remove_the_folder)
    outcome = cli("theory -o gone/d.csv -o d.json")
    assert (outcome.code, len(kntui.Table.read("d.json"))) == (1, 1)
    assert "cannot write" in outcome.err


def test_the_flag_y_holds_on_the_scenario_of_another_study(cli):
    cli("theory fig7 --k 2,4 --y q_c -o d.json")
    assert kntui.load("d.json").y == kntui.theory("fig7", y="q_c").scenario.y == "q_c"
    assert "--study" in cli("sync --y q_c").err
