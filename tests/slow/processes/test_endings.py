"""The program leaves a real pseudo-terminal in order, however it is ended or suspended."""

import re
import select
import shlex
import signal
import sys

import psutil
import pytest

from kntui import load
from kntui.cli.arguments import parse
from tests.processes import KNTUI
from tests.pty_session import MOVING, Session

termios = pytest.importorskip("termios", reason="Only POSIX has pseudo-terminals and job control.")
tty = pytest.importorskip("tty")


def shell():
    return Session(["bash", "--norc", "--noediting", "-i"], env={"PS1": "ready> ", "HISTFILE": "/dev/null"})


def assert_picture_erased(terminal):
    """Check the screen of the emulator, which like mosh has no alternate screen, and the order of the output."""
    assert not re.search("[│─]", terminal.text)
    before, _, rest = terminal.output.partition(b"\x1b[?1049h")
    _, _, after = rest.partition(b"\x1b[?1049l")
    # Erasing outside the alternate screen would remove the user's earlier output.
    assert b"\x1b[J" not in before + after


def suspend(terminal):
    terminal.expect(MOVING)
    terminal.type("\x1a")
    terminal.expect(r"Stopped[^$]*ready>")
    assert terminal.restored
    assert_picture_erased(terminal)
    terminal.screen.reset()


def test_the_way_back_to_a_preset_that_is_named_like_a_command_opens_the_preset():
    with Session([*KNTUI, "--paused"]) as terminal:
        terminal.expect("Uncoupled")
        terminal.type("2")
        terminal.expect("At the critical point")
        terminal.type("q")
        terminal.exit_code()
    words = re.search(r"To start this again: kntui (.*)", terminal.output.decode())[1].split()
    arguments = parse(words)
    assert arguments.command == "watch"
    assert load(arguments.source) == load("critical")


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGHUP, "\x03"], ids=str)
def test_each_ending_restores_the_terminal_even_in_mid_study(ending):
    with Session([*KNTUI, "fig7"]) as terminal:
        terminal.expect("N=128")
        terminal.type(ending) if isinstance(ending, str) else terminal.process.send_signal(ending)
        assert terminal.exit_code() == (0 if isinstance(ending, str) else 128 + ending)
        assert terminal.restored
        assert_picture_erased(terminal)


HANGING_APP = """
import time
from kntui.terminal.driver import ENTER_ALTERNATE_SCREEN, LEAVE_ALTERNATE_SCREEN, _TerminalFile
from kntui.terminal import endings
endings.GRACE_SECONDS = 0
for text in (ENTER_ALTERNATE_SCREEN, "│ picture │", {}):
    _TerminalFile().write(text)
input()
endings.Endings().begin()
time.sleep(60)
"""


@pytest.mark.parametrize("last_output", ["", "LEAVE_ALTERNATE_SCREEN"])
def test_the_watchdog_erases_the_picture_but_nothing_after_the_alternate_screen_is_left(last_output):
    with Session([sys.executable, "-c", HANGING_APP.format(last_output)]) as terminal:
        # The watchdog discards output that is still unread, so it must not start before all of it has arrived.
        while (b"\x1b[?1049l" if last_output else b"picture") not in terminal.output:
            assert terminal.process.poll() is None, terminal.text
            terminal.pump()
        terminal.type("\n")
        assert terminal.exit_code() == 0
        assert_picture_erased(terminal)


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
        # The app sends this sequence for the second time when it has taken the terminal again.
        while terminal.output.count(b"\x1b[?2004h") < 2:
            assert psutil.Process(terminal.process.pid).status() != psutil.STATUS_STOPPED
            terminal.pump()
        terminal.type(" ")
        assert terminal.expect("paused")


def test_nothing_is_left_to_be_typed_at_the_prompt_over_a_long_round_trip():
    with Session(KNTUI, delay=0.9) as terminal:
        terminal.end_slow_motion()
        terminal.expect(r"t=([4-9]\d|\d{3})")
        terminal.type("q")
        assert terminal.exit_code() == 0
        terminal.idle(1.2)
        tty.setraw(terminal.slave, termios.TCSANOW)
        assert not select.select([terminal.slave], [], [], 0)[0]
        assert terminal.output.rfind(b"\x1b[?1016l") > terminal.output.rfind(b"\x1b[?1003h")


def test_quitting_in_mid_compile_with_nowhere_to_cache(tmp_path):
    (tmp_path / "file").touch()
    nowhere = str(tmp_path / "file" / "folder")
    env = dict.fromkeys(("HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), nowhere)
    # These settings forbid a cache beside the source, as a read-only installation does.
    env["NUMBA_CACHE_LOCATOR_CLASSES"] = "UserProvidedCacheLocator,UserWideCacheLocator"
    with Session(KNTUI, env=env) as patient, Session(KNTUI, env=env) as hasty:
        hasty.expect("Loading numba")
        hasty.type("q")
        assert (hasty.exit_code(), hasty.restored) == (0, True)
        assert patient.expect(MOVING)
