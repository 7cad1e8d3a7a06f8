"""A program on a real pseudo-terminal, seen through an emulator at the far end of a link."""

import math
import os
import re
import signal
import struct
import subprocess
import time
from collections import deque
from contextlib import suppress

import pyte
import pytest

if os.name == "posix":
    import fcntl
    import termios

MOVING = r"running +t=-?[1-9]"
"""The pattern of the status line while the pair is being stepped."""
SSHD_BUFFER = 2 * 1024 * 1024


def _take_terminal():
    fcntl.ioctl(0, termios.TIOCSCTTY, 0)
    # A test run in the background ignores ctrl+c, and its children would inherit that.
    signal.signal(signal.SIGINT, signal.SIG_DFL)


class Session:
    """A running program and the emulated screen that shows its output.

    The link carries `rate` bytes per second, and its round trip takes `delay` seconds. A `deaf` terminal answers no
    query.
    """

    def __init__(self, command, size=(120, 40), env=(), rate=math.inf, delay=0.0, deaf=False):
        if os.name != "posix":
            pytest.skip("Only POSIX has pseudo-terminals.")
        self.rate, self.delay = rate, delay
        self.screen = pyte.Screen(*size)
        self.screen.write_process_input = (lambda _: None) if deaf else self.type
        self._stream = pyte.ByteStream(self.screen)
        self.output = bytearray()
        self._on_the_way, self._buffered, self._free_at, self._partial = deque(), 0, 0.0, b""
        self.master, self.slave = os.openpty()
        os.set_blocking(self.master, False)
        self.resize(*size)
        environment = os.environ | {"TERM": "xterm-256color", "COLORTERM": "truecolor", "LC_ALL": "C.UTF-8"}
        environment = {k: v for k, v in (environment | dict(env)).items() if k not in ("LINES", "COLUMNS")}
        self.started = time.monotonic()
        self.process = subprocess.Popen(
            command,
            stdin=self.slave,
            stdout=self.slave,
            stderr=self.slave,
            env=environment,
            start_new_session=True,
            preexec_fn=_take_terminal,
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        self.drop()

    def drop(self):
        """Close the pseudo-terminal, as happens when a connection is lost."""
        if self.master is not None:
            os.close(self.master)
            os.close(self.slave)
            self.master = None

    def type(self, keys):
        os.write(self.master, keys.encode() if isinstance(keys, str) else keys)

    def resize(self, columns, rows):
        self.screen.resize(rows, columns)
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))

    @property
    def text(self):
        rows, columns = range(self.screen.lines), range(self.screen.columns)
        return "\n".join("".join(self.screen.buffer[row][column].data for column in columns) for row in rows)

    @property
    def restored(self):
        left_the_app = self.output.rfind(b"\x1b[?1049l") > self.output.rfind(b"\x1b[?1049h")
        return left_the_app and bool(termios.tcgetattr(self.master)[3] & termios.ECHO)

    def pump(self):
        """Move bytes along the link, and return True if any reached the screen."""
        now, arrived = time.monotonic(), b""
        with suppress(OSError):
            while self._buffered < SSHD_BUFFER and (data := os.read(self.master, 1024)):
                self._free_at = max(self._free_at, now) + len(data) / self.rate
                self._on_the_way.append((self._free_at + self.delay, data))
                self._buffered += len(data)
                self.output += data
        while self._on_the_way and self._on_the_way[0][0] <= now:
            arrived += self._on_the_way.popleft()[1]
        self._buffered -= len(arrived)
        if arrived:
            whole, escape, tail = (self._partial + arrived).rpartition(b"\x1b")
            finished = not escape or re.search(rb"[A-Za-z]", tail)
            whole, self._partial = (whole + escape + tail, b"") if finished else (whole, escape + tail)
            # The emulator pyte cannot parse these escape sequences, so they are removed.
            self._stream.feed(re.sub(rb"\x1b\[(?:[<>]\d*u|\?\d+\$p)", b"", whole))
        else:
            time.sleep(0.002)
        return bool(arrived)

    def idle(self, seconds):
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            self.pump()

    def expect(self, pattern, patience=60):
        end, changed = time.monotonic() + patience, True
        while not (changed and (found := re.search(pattern, self.text))):
            assert time.monotonic() < end, f"never saw {pattern!r} in:\n{self.text}"
            changed = self.pump()
        return found

    def end_slow_motion(self):
        """Wait for the pair to move, and raise its pace, which ends the slow motion of the opening."""
        self.expect(MOVING)
        self.type("+")

    def exit_code(self, patience=30):
        end = time.monotonic() + patience
        while self.process.poll() is None:
            assert time.monotonic() < end, f"still running:\n{self.text}"
            self.pump() if self.master is not None else time.sleep(0.005)
        if self.master is not None:
            self.idle(0.02)
        return self.process.returncode
