"""The command line gives help quickly, and answers a bad argument with one clear line."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import kntui
from kntui.cli.arguments import COMMANDS, parse
from kntui.scenarios import machine
from kntui.scenarios.writing import command_line
from tests.processes import words_of

SMALL = "--n 100 --steps 5 --seed 1"


def test_a_flag_that_plays_no_part_is_not_ignored_silently(cli):
    assert "--settle plays no part" in cli(f"run {SMALL} --settle 3").err


@pytest.mark.parametrize("command", ["", "sweep", "watch"])
def test_help_is_a_command_too(cli, command):
    outcome = cli(f"help {command}")
    assert (outcome.code, outcome.out) == (0, cli(f"{command} --help").out)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run --q 0,29", "decimal comma"),
        ("run --q -0.1", "from 0 to 1"),
        ("run --q=-1e-3", "from 0 to 1"),
        ("run --seed 15793235383387715774", "not 15793235383387715774$"),
        ("run --q 1.00000000000000000001", "not 100000000000000000001/1"),
        ("run --q 0.1 --q 0.2", "given twice"),
        ("run --coupled -x", "write --coupled=VALUE"),
        ("run -o", "--output needs a value"),
        ("run --realisations 5", "Did you mean '--realizations'"),
        ("run --noise 0.1", "unknown flag '--noise'. See"),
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
        ("watch", "needs a terminal"),
        ("watch critical", "needs a terminal"),
        ("Critical", "needs a terminal"),
        ("watch sweep", "no preset or file is named 'sweep'"),
        ("watch -o out.csv", "Results come from a command"),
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


@pytest.mark.parametrize("words", [["--help"], ["--version"], ["presets"], ["theory"]])
def test_quick_commands_load_neither_numba_nor_textual(words):
    code = f"import sys; from kntui.cli.main import main; main({words}); print(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout
    assert not {"numba", "textual"} & set(done.stderr.split())


@pytest.mark.parametrize("source", ["g.bnet", "-g.bnet", "--G.bnet", "-1.bnet"])
@pytest.mark.parametrize("changes", [{}, {"coupled": ["-x"], "hold": {"--y": 1}}, {"network": "-other.bnet"}], ids=str)
def test_the_printed_command_works_for_names_and_files_that_start_with_a_dash(source, changes):
    Path(source).write_text("`-x`, !`--y`\n`--y`, `-x`\n")
    Path("-other.bnet").write_text("a, !a\n")
    base = kntui.load(source)
    scenario = base.replace(**changes)
    arguments = parse(words_of(command_line(scenario, source, base))[1:])
    assert kntui.load(arguments.source, **arguments.overrides) == scenario


def test_watch_takes_what_the_bare_command_takes():
    words = words_of("fig7 --n 64 --study sweep --view grid --paused --fps 5 --threads 1 --scheduler here --ascii")
    assert vars(parse(["watch", *words])) == vars(parse(words)) | {"command": "watch"}


@pytest.mark.parametrize("name", [*COMMANDS, "help"])
def test_the_printed_command_uses_watch_for_a_scenario_that_is_named_like_a_command(name):
    base = kntui.load("sync")
    line = command_line(base.replace(n=64), name, base)
    assert line == f"kntui watch {name} --n 64"
    assert parse(line.split()[1:]).source == name
