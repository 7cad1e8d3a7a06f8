"""However the app is told to end, the process is gone soon after, and the terminal is restored."""

import os
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

GRACE_SECONDS = 1.3
RESET = b"\x1b[<u\x1b[m\x1b[?7h\x1b[?25h" + b"".join(
    b"\x1b[?%dl" % mode for mode in (2026, 2048, 2004, 1000, 1003, 1004, 1006, 1015, 1016, 1049)
)


class Endings:
    def __init__(self) -> None:
        self.code = 0
        self._watchdog: threading.Timer | None = None
        self._settings: list[Any] | None = None
        self.restored = False
        if os.name == "posix":
            import termios

            self._settings = termios.tcgetattr(0)

    def on_signals(self, leave: Callable[[], None]) -> None:
        def handle(number: int, _: Any) -> None:
            if self._watchdog is None:
                self.code = 128 + number
                self.begin()
                leave()

        for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), handle)

    def begin(self) -> None:
        """An orderly exit writes to the terminal, which blocks for ever on a stalled link. So it is timed."""
        if self._watchdog is None:
            self._watchdog = threading.Timer(GRACE_SECONDS, self._force)
            self._watchdog.daemon = True
            self._watchdog.start()

    def _force(self) -> None:
        if self._settings and not self.restored:
            import termios

            with suppress(OSError, termios.error):
                termios.tcsetattr(0, termios.TCSANOW, self._settings)
                termios.tcflush(1, termios.TCOFLUSH)
                # Opened anew, since making the inherited descriptor non-blocking would affect the shell.
                os.write(os.open(os.ttyname(1), os.O_WRONLY | os.O_NONBLOCK | os.O_NOCTTY), RESET)
        os._exit(self.code)
