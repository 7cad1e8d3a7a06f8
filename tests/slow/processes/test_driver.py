"""The program draws correctly on a real pseudo-terminal, even when the link stalls or the terminal never answers."""

import signal

from tests.processes import KNTUI
from tests.pty_session import MOVING, Session


def test_it_synchronizes_survives_stray_bytes_falls_silent_when_paused_and_says_how_to_come_back():
    with Session(KNTUI, (80, 24)) as terminal:
        terminal.expect(MOVING)
        terminal.type(b"\x1b[M\xa0\xff\x71\xc3\x1b[?62;1c\x1b[<0;0;0M\x1b[" + b"9" * 20 + b"u\x80")
        terminal.type("+++")
        terminal.expect("synchronized at t = 102")
        terminal.resize(110, 30)
        terminal.type("] ")
        terminal.expect(r"(?s)paused.*q=0.36")
        terminal.idle(1)
        before = len(terminal.output)
        terminal.idle(0.5)
        assert len(terminal.output) == before
        terminal.type("q")
        assert (terminal.exit_code(), terminal.restored) == (0, True)
        assert b"kntui sync --q 0.36" in terminal.output


def test_rows_painted_straight_to_the_terminal_are_those_that_textual_draws():
    def cells():
        terminal.idle(1)
        rows = terminal.screen.buffer
        return [[rows[y][x] for x in range(110) if rows[y][x].data != " "] for y in range(30)], terminal.text

    with Session([*KNTUI, "below"], (110, 30)) as terminal:
        terminal.end_slow_motion()
        terminal.expect(r"running +t=([2-9]\d|\d{3})")
        terminal.type(" ")
        terminal.expect("paused")
        # The network model's D* is the last thing to arrive on the screen.
        terminal.expect(r"D\* +0\.116 +0\.\d+")
        painted = cells()
        # A resize makes Textual draw everything anew.
        terminal.resize(120, 32)
        terminal.idle(0.5)
        terminal.resize(110, 30)
        assert cells() == painted


def test_a_stalled_link_holds_frames_back_and_dropping_it_ends_the_process():
    with Session([*KNTUI, "--q", "0.1"]) as terminal:
        terminal.end_slow_motion()
        terminal.expect("60 steps/s")
        terminal.rate, before = 1, len(terminal.output)
        terminal.idle(2)
        # Two seconds of frames would take 130,000 bytes.
        assert len(terminal.output) - before < 40_000
        terminal.drop()
        assert terminal.exit_code() == 128 + signal.SIGHUP


def test_a_terminal_that_never_answers_still_gets_frames():
    with Session(KNTUI, deaf=True) as terminal:
        terminal.end_slow_motion()
        assert terminal.expect(r"t=([4-9]\d|\d{3})")


def test_it_runs_on_a_terminal_that_has_no_name():
    nameless = "import os, kntui.cli.main as m; os.ttyname = lambda _: os.close(-1); m.console()"
    with Session([KNTUI[0], "-c", nameless]) as terminal:
        assert terminal.expect(MOVING)
