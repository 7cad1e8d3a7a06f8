import errno
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import kntui
from kntui.scenarios import limits, machine
from tests.pty_session import KNTUI

SMALL = "--n 100 --steps 5 --seed 1"


@pytest.mark.parametrize(
    ("line", "header"),
    [
        (f"run {SMALL}", "t,D,D_sem,D_annealed,synchronized"),
        (f"run {SMALL} --rule 22,30 --q 0.1,0.2", "rule,q,t,D,D_sem,D_annealed,D_pair,synchronized"),
        (f"sweep {SMALL} --K 2,3 --q 0.1", "k,q,D,D_sem,D_annealed"),
        ("theory --η 1e-4", "q,q_c,D_annealed,relaxation_time,phase"),
        (f"sites {SMALL}", "quantity,xi,measured,measured_sem,predicted"),
        ("presets", "name,title"),
    ],
)
def test_a_pipe_gets_csv_with_these_columns(cli, line, header):
    outcome = cli(line)
    assert (outcome.code, outcome.out.splitlines()[0]) == (0, header)


def test_what_does_not_exist_is_empty_or_null_and_is_explained(cli):
    assert cli("theory --k 1").rows[0]["q_c"] == cli(f"run {SMALL}").rows[0]["D_sem"] == ""
    outcome = cli("theory --rule 0 --format json")
    assert json.loads(outcome.out)["rows"][0]["D_annealed"] is None
    assert "undefined for rule 0" in outcome.err
    assert "Neither model holds for theta < 1" in outcome.err


def test_a_flag_that_plays_no_part_is_not_ignored_silently(cli):
    assert "--settle plays no part" in cli(f"run {SMALL} --settle 3").err


@pytest.mark.parametrize("command", ["", "sweep"])
def test_help_is_a_command_too(cli, command):
    outcome = cli(f"help {command}")
    assert (outcome.code, outcome.out) == (0, cli(f"{command} --help").out)


def test_an_output_file_is_named_but_a_stream_is_not(cli):
    assert cli(f"run {SMALL} -o out.csv").err == "Wrote 6 rows to out.csv.\n"
    assert cli("theory fig5 -o out.svg").err == "Wrote a figure to out.svg.\n"
    assert cli("presets fig3 -o mine.toml").err == "Wrote the scenario fig3 to mine.toml.\n"
    assert cli(f"run {SMALL} --format csv -o {os.devnull}").err == ""


def test_a_drawn_seed_is_shown_and_repeats_the_run(cli):
    first = cli("run --n 100 --steps 5")
    assert cli(f"run --n 100 --steps 5 --{first.err}").out == first.out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run --q 0,29", "decimal comma"),
        ("run --q -1e-3", "from 0 to 1"),
        ("run --seed 15793235383387715774", "not 15793235383387715774$"),
        ("run --q 1.00000000000000000001", "not 100000000000000000001/1"),
        ("run --q 0.1 --q 0.2", "given twice"),
        ("run --realisations 5", "Did you mean '--realizations'"),
        ("run --noise 0.1", "Did you mean '--eta'"),
        ("--sites=5", "Did you mean '--n'"),
        ("theory --input 2", "Did you mean '--k'"),
        ("sweep --bias 0.1", "Did you mean '--p'"),
        ("run --step 1", "Did you mean '--steps'"),
        ("help swep", "Did you mean 'sweep'"),
        ("run critcal", "Did you mean 'critical'"),
        ("swep", "Did you mean 'sweep'"),
        ("--n 5 run", "comes before its flags"),
        ("run nowhere.toml", "no such file"),
        ("run .", "cannot read"),
        ("run --threads 0", "from 1 to"),
        ("run --steps 1e9", "rows"),
        ("sweep --steps 0", "at least 1"),
        ("sweep fig7 -o nowhere/out.csv", "does not exist"),
        ("sweep fig7 -o out.xlsx", "cannot tell the format"),
        ("sweep fig7 -o out.csv --format json", "does not match"),
        ("sweep fig7 -o .", "is a folder"),
        ("sync", "needs a terminal.*kntui run"),
    ],
)
def test_bad_input_exits_2_with_one_line(cli, line, message):
    outcome = cli(line)
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert re.search(message, outcome.err)


@pytest.mark.parametrize("command", ["run", "sync"])
def test_what_cannot_fit_in_memory_is_refused_first(cli, monkeypatch, command):
    monkeypatch.setattr(machine, "available_memory", lambda: 10**9)
    outcome = cli(f"{command} --n 1e7 --k 12")
    assert outcome.code == 2
    assert "GB of memory and 1.0 GB is free" in outcome.err


@pytest.mark.parametrize(
    "line", ["run --q 0.2,1/3 --realizations 70", "sweep --rule 30", "sites", "theory", "critical"]
)
def test_a_json_result_repeats_its_run(cli, line):
    assert cli(f"{line} --n 100 --steps 40 -o first.json").code == 0
    assert cli(f"{line.split()[0]} first.json -o second.json").code == 0
    assert Path("first.json").read_text() == Path("second.json").read_text()


def test_a_result_larger_than_the_limit_on_files_still_repeats(cli):
    cli("run --n 10 --steps 30000 -o long.json")
    assert Path("long.json").stat().st_size > limits.FILE_BYTES
    assert kntui.load("long.json").steps == 30_000


def test_a_broken_file_hides_no_other_preset_and_titles_stay_text(cli, user_folder):
    (user_folder / "broken.toml").write_text("q = 7")
    (user_folder / "sync.toml").write_text('title = "=cmd() [/b] \\u001b[2J"')
    outcome = cli("presets")
    assert {"name": "my-sync", "title": "'=cmd() [/b] \\x1b[2J"} in outcome.rows
    assert outcome.rows[0]["name"] == "sync"
    assert "broken.toml: line 1" in outcome.err


def test_a_printed_preset_is_a_file_to_start_from(cli):
    Path("mine.toml").write_text(cli("presets fig3").out)
    assert kntui.load("mine.toml") == kntui.load("fig3")


@pytest.mark.parametrize(
    ("suffix", "magic"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml"), ("txt", b"t ")]
)
def test_the_extension_picks_the_format(cli, suffix, magic):
    Path("odd.toml").write_text("title = '$\\bad{ $ math'\nscale = 'loglog'\nq = 1")
    assert cli(f"run odd.toml {SMALL} -o out.{suffix}").code == 0
    assert Path(f"out.{suffix}").read_bytes().startswith(magic)


def test_a_full_disk_leaves_the_old_file_and_no_litter(cli, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    Path("out.csv").write_text("precious")
    monkeypatch.setattr(os, "fsync", full)
    outcome = cli(f"run {SMALL} -o out.csv")
    assert (outcome.code, Path("out.csv").read_text()) == (1, "precious")
    assert "No space left" in outcome.err
    assert sorted(os.listdir()) == ["config", "out.csv"]


def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen(
        [*KNTUI, "theory", "--q", "0:1:3000"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(), process.stderr.read()) == (0, b"")


@pytest.mark.parametrize("words", [["--help"], ["--version"], ["presets"], ["theory"]])
def test_quick_commands_load_neither_numba_nor_textual(words):
    code = f"import sys; from kntui.cli.main import main; main({words}); print(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout
    assert not {"numba", "textual"} & set(done.stderr.split())


def test_site_statistics_reproduce_table_1_and_the_identity_for_d():
    table = kntui.sites("table1", n=4000, steps=300, realizations=16)
    value = dict(zip(table.quantity, table.measured, strict=True))
    neighbourhoods = np.char.startswith(table.quantity, "neighbourhood")
    assert (np.abs(table.measured - table.predicted) < 4 * table.measured_sem)[neighbourhoods].all()
    assert value["density"] == pytest.approx(0.423, abs=0.001)
    assert table.measured[table.quantity == "xi_histogram"].sum() == pytest.approx(1)
    free, coupled = (kntui.sites(q=q, steps=300, seed=1).measured[2:4] for q in (0, 0.2))
    assert free[0] == pytest.approx(free[1], abs=0.005)
    assert coupled[1] - coupled[0] > 0.1


def test_the_finite_size_gap_closes_about_as_one_over_n():
    fits = kntui.sweep("fig8", n=[128, 256, 512, 1024], q=0, realizations=4000, transient=200, settle=0, steps=200).fits
    assert fits[-1]["value"] == pytest.approx(1.1, abs=0.4)


def test_an_override_drops_the_claims_that_it_may_have_made_false(cli):
    kept = json.loads(cli("run sync --steps 1 --realizations 2 --format json").out)["scenario"]
    edited = json.loads(cli("run sync --steps 1 --q 0.1 --format json").out)["scenario"]
    assert (kept["title"], kept["description"]) == (kntui.load("sync").title, kntui.load("sync").description)
    assert (edited["title"], edited.get("description")) == (f'Edited from "{kept["title"]}"', None)
    assert kntui.load("sync", q=0.1, description="mine").description == "mine"
