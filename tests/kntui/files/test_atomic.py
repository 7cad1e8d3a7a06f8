"""Writing a file copes with a full disk, an open descriptor, a pipe and a deleted folder."""

import errno
import os
import stat
import subprocess
from pathlib import Path

import pytest

from kntui.files.atomic import claimed, replacing, write_text
from tests.processes import posix_only, run_kntui

SMALL = "--n 100 --steps 5 --seed 1"


def test_a_full_disk_leaves_the_old_file_and_no_litter(cli, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    Path("out.csv").write_text("precious")
    monkeypatch.setattr(os, "fsync", full)
    outcome = cli(f"run {SMALL} -o out.csv")
    assert (outcome.code, Path("out.csv").read_text()) == (1, "precious")
    assert "No space left" in outcome.err
    assert sorted(os.listdir()) == ["config", "out.csv"]


@posix_only("/dev/fd")
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "link"])
@pytest.mark.parametrize("mode", ["a", "w"])
def test_writing_to_an_open_descriptor_carries_on_its_log(name, mode):
    Path("link").symlink_to("/dev/stdout")
    with open("log", mode, buffering=1) as log:
        log.write("earlier\n")
        assert run_kntui(f"theory --format csv -o {name}", stdout=log).returncode == 0
        log.write("later\n")
    assert [line[:5] for line in Path("log").read_text().splitlines()] == ["earli", "q,q_c", "0.36,", "later"]


@posix_only("named pipes")
def test_a_fifo_whose_reader_leaves_early_is_no_failure():
    os.mkfifo("pipe.csv")
    with subprocess.Popen(["head", "-c", "10", "pipe.csv"], stdout=subprocess.DEVNULL):
        done = run_kntui("theory --q 0:1:5000 -o pipe.csv")
    assert (done.returncode, done.stderr) == (0, "")


@posix_only("a working folder that can be deleted")
def test_a_folder_that_has_gone_gives_a_message(cli, monkeypatch):
    Path("gone").mkdir()
    monkeypatch.chdir("gone")
    os.rmdir("../gone")
    assert "choose another place" in cli("theory -o a.csv").err
    with pytest.raises(RuntimeError, match="choose another place"):
        write_text(Path("kntui.svg"), "")


@posix_only("permission bits")
@pytest.mark.parametrize("permissions", [0o600, 0o664], ids=oct)
def test_a_replaced_file_keeps_its_permissions(cli, permissions):
    path = Path("out.csv")
    path.write_text("old")
    path.chmod(permissions)
    assert cli("theory -o out.csv").code == 0
    assert path.read_text().startswith("q,")
    assert stat.S_IMODE(path.stat().st_mode) == permissions


def test_a_save_removes_what_a_killed_one_left_but_not_what_is_being_written():
    Path(".out.csv.0123abcd.tmp").write_text("half")
    with replacing(Path("out.csv")) as file:
        write_text(Path("out.csv"), "first")
        file.write(b"second")
    assert (sorted(os.listdir()), Path("out.csv").read_text()) == (["config", "out.csv"], "second")


def test_a_second_job_with_the_same_output_is_refused_at_its_start(cli):
    long = "x" * 80
    with claimed(Path(f"{long}1.csv")):
        refused, other = cli(f"run --n 100 -o {long}1.csv"), cli(f"theory -o {long}2.csv")
    assert (refused.code, other.code) == (2, 0)
    assert refused.err.startswith("kntui: another running job")
    assert cli(f"theory -o {long}1.csv").code == 0
