"""Streams, limits and settings that a shell, a batch system or a notebook hands to kntui."""

import os
import resource
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

import kntui
from kntui.output.figure import fonts_for
from kntui.scenarios import machine
from tests.pty_session import KNTUI

GB = 10**9


def run(line, env=(), **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([*KNTUI, *line.split()], text=True, env=os.environ | dict(env), **options)


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "link"])
@pytest.mark.parametrize("mode", ["a", "w"])
def test_writing_to_an_open_descriptor_carries_on_its_log(name, mode):
    Path("link").symlink_to("/dev/stdout")
    with open("log", mode, buffering=1) as log:
        log.write("earlier\n")
        assert run(f"theory --format csv -o {name}", stdout=log).returncode == 0
        log.write("later\n")
    assert [line[:5] for line in Path("log").read_text().splitlines()] == ["earli", "q,q_c", "0.36,", "later"]


def test_a_fifo_whose_reader_leaves_early_is_no_failure():
    os.mkfifo("pipe.csv")
    with subprocess.Popen(["head", "-c", "10", "pipe.csv"], stdout=subprocess.DEVNULL):
        done = run("theory --q 0:1:5000 -o pipe.csv")
    assert (done.returncode, done.stderr) == (0, "")


def test_a_folder_that_has_gone_is_named_as_the_cause(cli, monkeypatch):
    from kntui.files.atomic import write_text

    Path("gone").mkdir()
    monkeypatch.chdir("gone")
    os.rmdir("../gone")
    assert "folder no longer exists" in cli("theory -o a.csv").err
    with pytest.raises(RuntimeError, match="folder no longer exists"):
        write_text(Path("kntui.svg"), "")


def test_switching_the_compiler_off_or_starving_it_gets_one_line():
    without_jit = run("run --steps 3", {"NUMBA_DISABLE_JIT": "1"})
    starved = run("run --steps 3", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (300_000 * 1024,) * 2))
    for done, cause in ((without_jit, "NUMBA_DISABLE_JIT"), (starved, "ulimit -v")):
        assert (done.returncode, done.stderr.count("\n")) == (1, 1)
        assert cause in done.stderr


@pytest.fixture
def control_groups(tmp_path, monkeypatch):
    def lay_out(membership, mounts, files):
        Path("cgroup").write_text(membership)
        lines = [
            f"30 20 0:2 {top} {tmp_path / at} rw shared:4 - {kind} none {options}" for top, at, kind, options in mounts
        ]
        Path("mountinfo").write_text("\n".join(lines))
        for name, content in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(f"{content}\n")

    monkeypatch.setattr(machine, "PROC", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.delenv("SLURM_CPUS_PER_TASK", raising=False)
    return lay_out


def test_slurms_version_1_limits_are_seen_on_the_job_above_the_step(control_groups):
    files = {"m/job/memory.limit_in_bytes": GB, "m/job/memory.usage_in_bytes": GB // 2}
    files |= {"m/job/memory.stat": f"total_inactive_file {GB // 10}", "m/job/step/memory.limit_in_bytes": 2**63 - 4096}
    files |= {"c/job/cpu.cfs_quota_us": 400_000, "c/job/cpu.cfs_period_us": 100_000, "c/cpu.cfs_quota_us": -1}
    mounts = [("/", "m", "cgroup", "rw,memory"), ("/", "c", "cgroup", "rw,cpu,cpuacct")]
    control_groups("4:memory:/job/step\n2:cpu,cpuacct:/job/step", mounts, files)
    assert (machine.available_memory(), machine.usable_cores()) == (0.6 * GB, 4)


@pytest.mark.parametrize(("group", "top"), [("/", "/"), ("/docker/abc", "/docker/abc")])
def test_dockers_version_2_limits_are_seen_and_what_is_used_counts(control_groups, group, top):
    files = {"g/memory.max": 8 * GB, "g/memory.current": 8 * GB - 1000, "g/cpu.max": "250000 100000"}
    control_groups(f"0::{group}", [(top, "g", "cgroup2", "rw")], files)
    assert (machine.available_memory(), machine.usable_cores()) == (1000, 3)


def test_without_a_quota_the_cores_are_those_of_the_job(control_groups, monkeypatch):
    control_groups("0::/", [("/", "g", "cgroup2", "rw")], {"g/cpu.max": "max 100000"})
    assert machine.usable_cores() == 64
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "6")
    assert machine.usable_cores() == 6


@pytest.mark.parametrize("backend", ["module://matplotlib_inline.backend_inline", "no such backend"])
def test_a_figure_is_the_same_whatever_the_users_matplotlib_settings(backend):
    kntui.theory("fig5").save("plain.png")
    Path("matplotlibrc").write_text("text.usetex: True\nsavefig.transparent: True\nfont.family: cursive")
    done = run("theory fig5 -o odd.png", {"MPLBACKEND": backend})
    assert (done.returncode, done.stderr) == (0, "Wrote a figure to odd.png.\n")
    assert Path("odd.png").read_bytes() == Path("plain.png").read_bytes()


def test_a_missing_extra_is_named_before_the_work_with_a_fix_that_needs_no_checkout(cli, monkeypatch):
    monkeypatch.setattr("kntui.output.saving.find_spec", lambda name: None)
    outcome = cli("sweep fig7 -o fig7.png")
    assert outcome.code == 2
    assert "pip install matplotlib" in outcome.err


def test_a_title_falls_back_on_another_font_or_gets_a_note(monkeypatch):
    import matplotlib

    stix = Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "STIXGeneral.ttf"
    monkeypatch.setattr("kntui.output.figure.findSystemFonts", lambda: [str(stix)])
    assert fonts_for("A \N{MATHEMATICAL BOLD CAPITAL A}") == (["DejaVu Sans", "STIXGeneral"], set())
    with pytest.warns(UserWarning, match="No installed font has '同步'"):
        kntui.theory(title="同步 \uffff").save("a.svg")
    assert ElementTree.parse("a.svg").getroot().tag.endswith("svg")
