"""kntui runs without the modules that only Unix has, and with the driver of Textual that Windows gets."""

import os
import re
import subprocess
import sys

import pytest

from kntui.scenarios.writing import shell_word
from tests.paths import ROOT
from tests.pty_session import MOVING, Session

WITHOUT_UNIX = """
import asyncio, os, signal, sys
# These libraries choose their own platform's code, which is not under test.
import numba, plotext, psutil, pytest, textual.app
if os.name == 'posix':
    import textual.drivers.linux_driver
for name in ("termios", "tty", "fcntl", "resource", "pty", "pwd", "grp"):
    sys.modules[name] = None
for name in "getpriority setpriority nice PRIO_PROCESS sched_getaffinity killpg ttyname tcgetpgrp getuid".split():
    vars(os).pop(name, None)
for name in "SIGHUP SIGQUIT SIGTSTP SIGCONT SIGTTOU SIGWINCH SIGUSR1".split():
    vars(signal).pop(name, None)

from kntui.scenarios import machine
machine.usable_cores = lambda: 2
import kntui.cli.launch, kntui.cli.headless
machine.available_memory()
from tests.driving import running, shows, until

async def watch_and_sweep():
    async with running(n=100) as (app, pilot):
        await shows(app, r"running +t=-?[1-9]")
        await pilot.press("s")
        await shows(app, "Sweep")
        await until(lambda: app.stage.under_way)
    print("ran", flush=True)
    os._exit(0)

asyncio.run(watch_and_sweep())
"""
WITH_TEXTUALS_DRIVER = """
import types, kntui.terminal.app
kntui.terminal.app.os = types.SimpleNamespace(name="nt")
"""
MAIN = "from kntui.cli.main import console; console()"


def test_the_app_steps_a_pair_and_starts_a_sweep_without_the_modules_and_functions_of_unix():
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(ROOT), str(ROOT / "engine")])}
    done = subprocess.run([sys.executable, "-c", WITHOUT_UNIX], capture_output=True, text=True, env=environment)
    assert done.stdout == "ran\n", done.stderr


@pytest.mark.parametrize(
    ("word", "quoted"),
    [
        (r"C:\models\cells.bnet", r"C:\models\cells.bnet"),
        ("Cell death=1", '"Cell death=1"'),
        ("0.1,0.2", "0.1,0.2"),
        ("a&b's", '"a&b\'s"'),
        ('"a, b"=0', '"""a, b""=0"'),
        ("my files\\", '"my files\\\\"'),
    ],
)
def test_a_command_for_windows_has_only_double_quotes(word, quoted):
    assert shell_word(word, windows=True) == quoted


def test_with_textuals_own_driver_the_app_still_keeps_to_plain_ascii():
    command = [sys.executable, "-c", WITH_TEXTUALS_DRIVER + MAIN, "--ascii"]
    with Session(command, env={"NO_COLOR": "1"}) as terminal:
        terminal.expect(MOVING)
        terminal.type("\x03")
        assert (terminal.exit_code(), terminal.restored) == (0, True)
        assert terminal.output.isascii()
        assert b"Traceback" not in terminal.output
        colours = re.findall(rb"[34]8;2;(\d+);(\d+);(\d+)", terminal.output)
        assert all(red == green == blue for red, green, blue in colours)
