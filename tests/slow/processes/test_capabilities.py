"""The program adapts to the size, the colours and the character set of a real pseudo-terminal."""

import re

import pytest

from tests.processes import KNTUI
from tests.pty_session import MOVING, Session


def test_inherited_settings_give_way_to_the_real_terminal_and_the_keypad_works():
    command = ["env", "COLUMNS=80", "LINES=24", *KNTUI, "chaos"]
    with Session(command, (100, 30), {"TERM": "screen", "STY": "1.pts-0.host"}) as terminal:
        terminal.expect(MOVING)
        # An older Textual asks only for the keys' numbers, and a terminal then sends no text with them.
        terminal.type("\x1b[57413;129u" if b"\x1b[>1u" in terminal.output else "\x1b[57413;129;43u")
        terminal.expect(r"30 steps/s")
        assert terminal.text.split("\n")[-2].endswith("╯")
        assert b"38;5;" in terminal.output
        assert b"38;2;" not in terminal.output


@pytest.mark.parametrize("theme", ["", "t"])
def test_the_colours_are_the_same_with_and_without_colorterm_and_on_plain_xterm(theme, user_folder):
    pictures = []
    for term, colorterm in (("xterm-256color", "truecolor"), ("xterm-256color", ""), ("xterm", "")):
        (user_folder / "settings").unlink(missing_ok=True)
        with Session([*KNTUI, "--paused"], (80, 24), {"TERM": term, "COLORTERM": colorterm}) as terminal:
            terminal.expect("Difference: 386")
            terminal.type(theme + ".")
            terminal.expect("t=1 ")
            terminal.idle(0.5)
            cells = [cell for row in terminal.screen.buffer.values() for cell in row.values() if cell.data != " "]
            pictures.append([(cell.data, cell.fg, cell.bg) for cell in cells])
    assert pictures[0] == pictures[1] == pictures[2]
    assert len({colour for _, colour, _ in pictures[0]}) >= 7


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
        for key, sign in (("?", "all commands"), ("p", "Presets"), ("\x10", "Pause or resume"), ("a", "D against t")):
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


@pytest.mark.parametrize("variables", ["", "COLUMNS=0 LINES=0"])
def test_a_terminal_without_a_size_gets_80_by_24_until_it_has_one(variables):
    with Session(["sh", "-c", f'stty rows 0 cols 0; {variables} exec "$@"', "sh", *KNTUI], (100, 30)) as terminal:
        terminal.expect(MOVING)
        lines = terminal.text.rstrip().split("\n")
        assert (len(lines[-2].rstrip()), len(lines)) == (80, 24)
        terminal.resize(100, 30)
        terminal.expect(r"(?m)^.{99}╯$")
        terminal.type("q")
        assert terminal.exit_code() == 0


def test_ctrl_c_quits_on_a_cyrillic_keyboard_under_the_kitty_protocol():
    with Session(KNTUI) as terminal:
        terminal.expect(MOVING)
        assert b"\x1b[=4;2u" in terminal.output
        terminal.type("\x1b[1089::99;5u")
        assert terminal.exit_code() == 0
