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
    """A script that starts pytest in the background has it, and so its children, ignore SIGINT."""
    return subprocess.Popen(command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **options)


def run_kntui(line, env=(), **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([*KNTUI, *line.split()], text=True, env=os.environ | dict(env), **options)
