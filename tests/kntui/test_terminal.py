"""The real program on a real pseudo-terminal. Waits are patient: benchmarks measure the times."""

import re
import shlex
import signal

import pytest

from tests.pty_session import KNTUI, Session

MOVING = r"running +t=[1-9]"


def test_it_synchronizes_survives_stray_bytes_falls_silent_when_paused_and_says_how_to_come_back():
    with Session(KNTUI, (80, 24)) as terminal:
        terminal.expect(MOVING)
        terminal.type(b"\x1b[M\xa0\xff\x71\xc3\x1b[?62;1c\x1b[<0;0;0M\x1b[" + b"9" * 20 + b"u\x80")
        terminal.type("+++")
        terminal.expect("synchronized at t = 102")
        terminal.resize(100, 30)
        terminal.type("] ")
        terminal.expect(r"(?s)paused.*q=0.36")
        terminal.idle(1)
        before = len(terminal.output)
        terminal.idle(0.5)
        assert len(terminal.output) == before
        terminal.type("q")
        assert (terminal.exit_code(), terminal.restored) == (0, True)
        assert b"kntui sync --q 0.36" in terminal.output


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGHUP, "\x03"], ids=str)
def test_each_ending_restores_the_terminal_even_in_mid_study(ending):
    with Session([*KNTUI, "fig7"]) as terminal:
        terminal.expect("N=128")
        terminal.type(ending) if isinstance(ending, str) else terminal.process.send_signal(ending)
        assert terminal.exit_code() == (0 if isinstance(ending, str) else 128 + ending)
        assert terminal.restored


def test_a_stalled_link_holds_frames_back_and_dropping_it_ends_the_process():
    with Session([*KNTUI, "--q", "0.1"]) as terminal:
        terminal.expect(MOVING)
        terminal.rate, before = 1, len(terminal.output)
        terminal.idle(2)
        assert len(terminal.output) - before < 40_000  # two seconds of frames would be 130,000
        terminal.drop()
        assert terminal.exit_code() == 128 + signal.SIGHUP


def test_a_terminal_that_never_answers_still_gets_frames():
    with Session(KNTUI, deaf=True) as terminal:
        terminal.expect(MOVING)
        assert terminal.expect(r"t=(\d{2,})")


def test_ctrl_z_and_fg():
    with Session(["bash", "--norc", "--noediting", "-i"], env={"PS1": "ready> ", "HISTFILE": "/dev/null"}) as terminal:
        terminal.type(shlex.join(KNTUI) + "\n")
        terminal.expect(MOVING)
        terminal.type("\x1a")
        terminal.expect("Stopped")
        assert terminal.restored
        terminal.screen.reset()
        terminal.type("fg\n")
        terminal.expect(r"(?s)running.*Parameters.*Network A")
        terminal.type(" ")
        terminal.expect("paused")
        terminal.type("q")
        terminal.expect("To start this again")


@pytest.mark.parametrize(("flags", "env"), [(["--ascii"], {"NO_COLOR": "1"}), ([], {"LC_ALL": "C", "PYTHONUTF8": "0"})])
def test_ascii_means_only_ascii_in_dialogs_too(flags, env):
    with Session([*KNTUI, *flags], (80, 24), env) as terminal:
        terminal.expect(MOVING)
        for key, sign in (("?", "Two coupled"), ("p", "Presets"), ("\x10", "Pause or resume"), ("a", "Notes")):
            terminal.type(key)
            terminal.expect(sign)
            terminal.type("\x1b")
            terminal.expect(rf"(?s)\A(?!.*{sign}).*Network A")
        assert terminal.output.isascii()
        assert bool(re.search(rb"[\[;]38;", terminal.output)) == ("NO_COLOR" not in env)


def test_a_dumb_terminal_is_pointed_to_run():
    with Session(KNTUI, env={"TERM": "dumb"}) as terminal:
        assert terminal.exit_code() == 2
        assert b"kntui run" in terminal.output


def test_on_a_terminal_a_command_draws_a_plot_and_a_short_table():
    with Session([*KNTUI, "run", "sync", "--ascii"]) as terminal:
        assert terminal.exit_code() == 0
        assert terminal.output.isascii()
        assert re.search(r"(?s)simulation.*D_annealed.*12 of 1,001 rows", terminal.text)


def test_quitting_in_mid_compile_with_nowhere_to_cache(tmp_path):
    (tmp_path / "file").touch()
    nowhere = str(tmp_path / "file" / "folder")
    env = dict.fromkeys(("HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), nowhere)
    env["NUMBA_CACHE_LOCATOR_CLASSES"] = "UserProvidedCacheLocator,UserWideCacheLocator"  # as in a read-only install
    with Session(KNTUI, env=env) as patient, Session(KNTUI, env=env) as hasty:
        hasty.expect("Loading numba")
        hasty.type("q")
        assert (hasty.exit_code(), hasty.restored) == (0, True)
        assert patient.expect(MOVING)
