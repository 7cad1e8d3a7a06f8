"""Helpers for tests that run kntui in a process of its own."""

import os
import signal
import subprocess
import time

from tests.pty_session import KNTUI


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def interruptible(command, **options):
    """Start a process that SIGINT can interrupt.

    If a script starts pytest in the background, then pytest ignores SIGINT, and its children would inherit that.
    """
    return subprocess.Popen(command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **options)


def run_kntui(line, env=(), **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([*KNTUI, *line.split()], text=True, env=os.environ | dict(env), **options)
