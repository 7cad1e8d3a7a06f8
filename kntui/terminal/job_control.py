"""Stops the process as ctrl+z stops any program. POSIX only."""

import os
import signal
import time
from contextlib import suppress

from kntui.terminal.endings import STDIN

OWN_GROUP = 0


def _in_background() -> bool:
    with suppress(OSError):
        return os.tcgetpgrp(STDIN) != os.getpgrp()
    return False


def stop_until_in_foreground() -> None:
    """Call this with the terminal restored.

    The whole group gets the signal, so a wrapper script stops too and the shell shows its prompt. Where no shell
    could resume us, as under `ssh -t`, the system ignores the signal and this returns at once.
    """
    numbers = (signal.SIGTSTP, signal.SIGTTOU, signal.SIGTERM, signal.SIGHUP, signal.SIGINT, signal.SIGQUIT)
    handlers = {number: signal.signal(number, signal.SIG_DFL) for number in numbers}  # so that `kill %1` ends us
    try:
        os.killpg(OWN_GROUP, signal.SIGTSTP)
        while _in_background():  # after `bg` there is no terminal to draw on
            os.killpg(OWN_GROUP, signal.SIGTTOU)
            time.sleep(0.05)
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
