"""The real program on a real pseudo-terminal. Waits are patient: benchmarks measure the times."""

import re
import select
import shlex
import signal
import termios
import tty

import psutil
import pytest

from kntui import load
from kntui.cli.arguments import parse
from tests.pty_session import KNTUI, Session

MOVING = r"running +t=-?[1-9]"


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


def test_the_way_back_to_a_preset_that_is_named_like_a_command_opens_the_preset():
    with Session([*KNTUI, "--paused"]) as terminal:
        terminal.expect("Left alone")
        terminal.type("2")
        terminal.expect("At the critical point")
        terminal.type("q")
        terminal.exit_code()
    words = re.search(r"To start this again: kntui (.*)", terminal.output.decode())[1].split()
    arguments = parse(words)
    assert arguments.command is None
    assert load(arguments.source) == load("critical")


def test_rows_painted_straight_to_the_terminal_are_those_that_textual_draws():
    def cells():
        terminal.idle(1)
        rows = terminal.screen.buffer
        return [[rows[y][x] for x in range(100) if rows[y][x].data != " "] for y in range(30)], terminal.text

    with Session([*KNTUI, "below"], (100, 30)) as terminal:
        terminal.expect(r"running +t=[2-9]\d")
        terminal.type(" ")
        terminal.expect("paused")
        terminal.expect(r"D\* +0\.\d+ +0\.\d+")  # the last thing to arrive
        painted = cells()
        terminal.resize(110, 32)  # after which Textual draws everything anew
        terminal.idle(0.5)
        terminal.resize(100, 30)
        assert cells() == painted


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
        terminal.type("+")  # out of slow motion
        terminal.expect("30 steps/s")
        terminal.rate, before = 1, len(terminal.output)
        terminal.idle(2)
        assert len(terminal.output) - before < 40_000  # two seconds of frames would be 130,000
        terminal.drop()
        assert terminal.exit_code() == 128 + signal.SIGHUP


def test_a_terminal_that_never_answers_still_gets_frames():
    with Session(KNTUI, deaf=True) as terminal:
        terminal.expect(MOVING)
        assert terminal.expect(r"t=(\d{2,})")


def shell():
    return Session(["bash", "--norc", "--noediting", "-i"], env={"PS1": "ready> ", "HISTFILE": "/dev/null"})


def suspend(terminal):
    terminal.expect(MOVING)
    terminal.type("\x1a")
    terminal.expect(r"Stopped[^$]*ready>")
    assert terminal.restored
    terminal.screen.reset()


@pytest.mark.parametrize("line", [shlex.join(KNTUI), shlex.join(["sh", "-c", shlex.join(KNTUI) + "; echo over"])])
def test_ctrl_z_then_bg_then_fg_also_under_a_wrapper_script(line):
    with shell() as terminal:
        terminal.type(line + "\n")
        suspend(terminal)
        terminal.type("bg; wait %1; jobs\n")
        terminal.expect("Stopped")
        assert terminal.restored
        terminal.type("fg\n")
        terminal.expect(r"(?s)running.*Parameters.*Network A")
        terminal.type(" ")
        terminal.expect("paused")
        terminal.type("q")
        terminal.expect("To start this again")


def test_a_suspended_app_can_be_killed():
    with shell() as terminal:
        terminal.type(shlex.join(KNTUI) + "\n")
        suspend(terminal)
        terminal.type('job=$(jobs -p); kill %1; while kill -0 $job; do sleep 0.1; done; echo "all" gone\n')
        terminal.expect("all gone")
        assert terminal.restored


def test_ctrl_z_with_no_shell_to_return_to_carries_on():
    with Session(KNTUI) as terminal:
        terminal.expect(MOVING)
        terminal.type("\x1a")
        while terminal.output.count(b"\x1b[?2004h") < 2:  # until it has taken the terminal again
            assert psutil.Process(terminal.process.pid).status() != psutil.STATUS_STOPPED
            terminal.pump()
        terminal.type(" ")
        assert terminal.expect("paused")


def test_nothing_is_left_to_be_typed_at_the_prompt_over_a_long_round_trip():
    with Session(KNTUI, delay=0.9) as terminal:
        terminal.expect(r"t=[1-9]\d")
        terminal.type("q")
        assert terminal.exit_code() == 0
        terminal.idle(1.2)
        tty.setraw(terminal.slave, termios.TCSANOW)
        assert not select.select([terminal.slave], [], [], 0)[0]
        assert terminal.output.rfind(b"\x1b[?1016l") > terminal.output.rfind(b"\x1b[?1003h")


def test_inherited_settings_give_way_to_the_real_terminal_and_the_keypad_works():
    command = ["env", "COLUMNS=80", "LINES=24", *KNTUI, "chaos"]
    with Session(command, (100, 30), {"TERM": "screen", "STY": "1.pts-0.host"}) as terminal:
        terminal.expect(MOVING)
        terminal.type("\x1b[57413;129;43u")
        terminal.expect(r"30 steps/s")
        assert terminal.text.split("\n")[-2].endswith("╯")
        assert b"38;5;" in terminal.output
        assert b"38;2;" not in terminal.output


@pytest.mark.parametrize(
    ("locale", "plain"), [("LANG=C", True), ("LC_CTYPE=POSIX", True), ("LANG=C LC_CTYPE=C.UTF-8", False)]
)
def test_the_c_locale_means_ascii_though_python_hides_it(locale, plain):
    unset = ["-u", "LC_ALL", "-u", "LC_CTYPE", "-u", "LANG"]
    with Session(["env", *unset, *locale.split(), *KNTUI, "theory", "fig5"]) as terminal:
        assert terminal.exit_code() == 0
        assert terminal.output.isascii() == plain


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
