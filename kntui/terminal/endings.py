"""Ending and suspending the app.

However the app is told to end, the process exits soon afterwards and the terminal is restored. Ctrl+z suspends the app
like any other program, on POSIX systems only.
"""

import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from types import FrameType

try:
    import termios
except ImportError:  # Windows has no such module.
    termios = None  # type: ignore[assignment]

STDIN, STDOUT = 0, 1
ENDING_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGUSR1", "SIGUSR2", "SIGXCPU")
"""The signals that ask kntui to stop. Batch schedulers send the last three as a warning before they kill a job."""
GRACE_SECONDS = 0.7
MODES_TO_LEAVE = (
    2026,  # This mode synchronizes the output.
    2048,  # This mode reports the window's size.
    2004,  # This mode brackets pasted text.
    1000,  # This mode reports mouse clicks.
    1003,  # This mode reports mouse movement.
    1004,  # This mode reports changes of focus.
    1006,  # This mode and the next two are encodings of the mouse reports.
    1015,
    1016,
    1049,  # This mode shows the alternate screen.
)
RESET = (
    b"\x1b[<u"  # Return to the ordinary keyboard protocol.
    b"\x1b[m"  # Clear the colours and attributes.
    b"\x1b[?7h"  # Wrap long lines.
    b"\x1b[?25h"  # Show the cursor.
) + b"".join(b"\x1b[?%dl" % mode for mode in MODES_TO_LEAVE)
ERASE_SCREEN = b"\x1b[m\x1b[H\x1b[J"
"""The codes that erase the app's picture before the alternate screen is left.

mosh has no alternate screen, and neither has GNU screen by default, so the shell would print over the picture there.
"""

OWN_GROUP = 0

app_fills_screen = threading.Event()
"""This flag is set while the app is on the alternate screen. At any other time, erasing would hit the user's output."""


def terminal_name() -> str:
    """Return the path of the terminal. In some containers it has no name of its own."""
    try:
        return os.ttyname(STDOUT)
    except OSError:
        return os.ctermid()


class Endings:
    """The handlers of the signals that end the app, and a watchdog that forces an exit if the app hangs."""

    def __init__(self) -> None:
        self.code = 0
        self.restored = False
        self.drain_seconds: Callable[[], float] = lambda: 0.0
        """A function that returns how long an orderly exit may have to wait for the terminal."""
        self._watchdog: threading.Timer | None = None
        self._settings = termios.tcgetattr(STDIN) if termios else None

    def on_signals(self, leave: Callable[[], None]) -> None:
        def handle(number: int, _: FrameType | None) -> None:
            if self._watchdog is None:
                # Shells use this exit code for a process that was killed by a signal.
                self.code = 128 + number
                self.begin()
                leave()

        for name in (*ENDING_SIGNALS, "SIGQUIT"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), handle)

    def begin(self) -> None:
        """Start the watchdog. An orderly exit writes to the terminal, which blocks for ever on a stalled link."""
        if self._watchdog is None:
            self._watchdog = threading.Timer(self.drain_seconds() + GRACE_SECONDS, self._force_exit)
            self._watchdog.daemon = True
            self._watchdog.start()

    def _force_exit(self) -> None:
        if self._settings and not self.restored:
            with suppress(OSError, termios.error):
                termios.tcsetattr(STDIN, termios.TCSANOW, self._settings)
                termios.tcflush(STDOUT, termios.TCOFLUSH)
                # The terminal is reopened, since making the inherited descriptor non-blocking would affect the shell.
                terminal = os.open(terminal_name(), os.O_WRONLY | os.O_NONBLOCK | os.O_NOCTTY)
                os.write(terminal, ERASE_SCREEN + RESET if app_fills_screen.is_set() else RESET)
        os._exit(self.code)


def _in_background() -> bool:
    with suppress(OSError):
        return os.tcgetpgrp(STDIN) != os.getpgrp()
    return False


def stop_until_in_foreground() -> None:
    """Suspend the process until the shell brings it back to the foreground. Restore the terminal before calling this.

    The whole process group gets the signal, so a wrapper script stops too and the shell shows its prompt. If no shell
    could resume the process, as under `ssh -t`, the system ignores the signal and the function returns at once.
    """
    numbers = (signal.SIGTSTP, signal.SIGTTOU, signal.SIGTERM, signal.SIGHUP, signal.SIGINT, signal.SIGQUIT)
    # The default handlers let `kill %1` end the process while it is suspended.
    handlers = {number: signal.signal(number, signal.SIG_DFL) for number in numbers}
    try:
        os.killpg(OWN_GROUP, signal.SIGTSTP)
        # The shell's `bg` resumes the process without a terminal to draw on, so the process stops again.
        while _in_background():
            os.killpg(OWN_GROUP, signal.SIGTTOU)
            time.sleep(0.05)
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
