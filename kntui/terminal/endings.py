"""However the app is told to end, the process is gone soon after, and the terminal is restored."""

import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from types import FrameType

if os.name == "posix":
    import termios

STDIN, STDOUT = 0, 1
GRACE_SECONDS = 0.7
MODES_TO_LEAVE = (
    2026,  # synchronized output
    2048,  # reports of the size
    2004,  # bracketed paste
    1000,  # mouse clicks
    1003,  # mouse movement
    1004,  # reports of the focus
    1006,  # three encodings of the mouse
    1015,
    1016,
    1049,  # the alternate screen
)
RESET = (
    b"\x1b[<u"  # the ordinary keyboard protocol
    b"\x1b[m"  # no colours or attributes
    b"\x1b[?7h"  # wrap long lines
    b"\x1b[?25h"  # show the cursor
) + b"".join(b"\x1b[?%dl" % mode for mode in MODES_TO_LEAVE)

OWN_GROUP = 0


class Endings:
    def __init__(self) -> None:
        self.code = 0
        self.restored = False
        self.drain_seconds: Callable[[], float] = lambda: 0.0
        """How long an orderly exit may have to wait for the terminal."""
        self._watchdog: threading.Timer | None = None
        self._settings = termios.tcgetattr(STDIN) if os.name == "posix" else None

    def on_signals(self, leave: Callable[[], None]) -> None:
        def handle(number: int, _: FrameType | None) -> None:
            if self._watchdog is None:
                self.code = 128 + number  # as shells report a death by signal
                self.begin()
                leave()

        for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), handle)

    def begin(self) -> None:
        """An orderly exit writes to the terminal, which blocks for ever on a stalled link. So it is timed."""
        if self._watchdog is None:
            self._watchdog = threading.Timer(self.drain_seconds() + GRACE_SECONDS, self._force_exit)
            self._watchdog.daemon = True
            self._watchdog.start()

    def _force_exit(self) -> None:
        if self._settings and not self.restored:
            with suppress(OSError, termios.error):
                termios.tcsetattr(STDIN, termios.TCSANOW, self._settings)
                termios.tcflush(STDOUT, termios.TCOFLUSH)
                # Opened anew, since making the inherited descriptor non-blocking would affect the shell.
                terminal = os.open(os.ttyname(STDOUT), os.O_WRONLY | os.O_NONBLOCK | os.O_NOCTTY)
                os.write(terminal, RESET)
        os._exit(self.code)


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
