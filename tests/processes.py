"""Helpers for tests that run kntui in a process of its own."""

import json
import os
import shlex
import signal
import subprocess
import sys
import time

import pytest

KNTUI = [sys.executable, "-m", "kntui"]


def posix_only(feature):
    return pytest.mark.skipif(os.name != "posix", reason=f"Only POSIX has {feature}.")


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
    if os.name != "posix":
        pytest.skip("Only POSIX can send SIGINT to one process.")
    return subprocess.Popen(command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **options)


def run_kntui(line, env=(), **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([*KNTUI, *line.split()], text=True, env=os.environ | dict(env), **options)


def words_of(command):
    """Split a command line as this platform's shell and C library would."""
    if os.name == "posix":
        return shlex.split(command)
    echo = f'"{sys.executable}" -c "import json, sys; print(json.dumps(sys.argv[1:]))" {command}'
    return json.loads(subprocess.check_output(echo, stdin=subprocess.DEVNULL))
