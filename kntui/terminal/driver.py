"""Textual's POSIX driver, made to drop frames on a slow link and to survive whatever arrives on input."""

import asyncio
import codecs
import os
import re
import select
import signal
import threading
import time
from contextlib import suppress
from typing import Any

from rich.console import COLOR_SYSTEMS
from textual import events
from textual._compositor import ChopsUpdate, LayoutUpdate
from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver

from kntui.terminal.link import Link
from kntui.terminal.painter import Painter

LEGACY_MOUSE = re.compile(rb"\x1b\[M[\s\S]{3}|\x1b\[\d+;\d+;\d+M")  # as sent after a tmux reattach
STRAY_ANSWER = re.compile(rb"\x1b\[\?[\d;]*c|\x1b\[>[\d;]*c|\x1b[P\]][^\x07\x1b]*(?:\x07|\x1b\\)")
PASTE_START, PASTE_END = b"\x1b[200~", b"\x1b[201~"
PASTE_SECONDS = 1.0
DRAIN_SECONDS = 0.6


def _hang_up() -> None:
    os.kill(os.getpid(), signal.SIGHUP)


class _Outlet:
    """The terminal as the writer thread's file. A failed write ends the app instead of the thread."""

    def write(self, text: str) -> None:
        data = text.encode(errors="replace")
        while data:
            try:
                data = data[os.write(1, data) :]
            except BlockingIOError:
                select.select([], [1], [], 0.1)
            except OSError:
                return _hang_up()
        return None

    def flush(self) -> None:
        """Nothing is buffered."""


class ThriftyDriver(LinuxDriver):
    def __init__(self, app: Any, **options: Any) -> None:
        super().__init__(app, **options)
        self._file = _Outlet()  # type: ignore[assignment]
        colours = None if app.no_color else COLOR_SYSTEMS.get(app.console.color_system or "")
        self._painter = Painter(colours, app.look.ascii)
        self._link, self._link_lock = Link(), threading.RLock()
        self._retry: asyncio.TimerHandle | None = None
        self._active = False

    def start_application_mode(self) -> None:
        if self._active:  # SIGCONT, with no suspension before it
            return
        super().start_application_mode()
        self._active = self._key_thread is not None and self._key_thread.is_alive()
        if self._active:
            with self._link_lock:
                request = self._link.request(time.monotonic())
            self.write(request)  # measures the round trip before any frame is in its way
            self._loop.call_soon_threadsafe(self.repaint)

    def disable_input(self) -> None:
        """First collect the answers still on their way, or the shell would get them as typed text."""
        self._active, deadline = False, time.monotonic() + DRAIN_SECONDS
        reading = self._key_thread is not None and self._key_thread.is_alive()
        while reading and self._link.expects_answers and time.monotonic() < deadline:
            time.sleep(0.005)
        super().disable_input()

    def _sigtstp_application(self, *_: Any) -> None:
        """From the event loop and not from the handler, which may have interrupted a write."""
        self._loop.call_soon_threadsafe(super()._sigtstp_application)

    def _sigcont_application(self, *_: Any) -> None:
        self._loop.call_soon_threadsafe(super()._sigcont_application)

    def present(self, update: LayoutUpdate | ChopsUpdate) -> None:
        painter = self._painter
        if isinstance(update, LayoutUpdate):
            if painter.size != update.region.size:
                painter.resize(*update.region.size)
            for y, strips in enumerate(update.strips):
                painter.put(0, y, (segment for strip in strips for segment in strip))
        else:
            for y, first, last in update.spans:
                for end, (x, strip) in zip(update.chop_ends[y], update.chops[y].items(), strict=False):
                    if strip is not None and x < last and end > first:
                        painter.put(x, y, strip)
        self._send()

    def repaint(self) -> None:
        self._painter.forget()
        self._send()

    def _send(self) -> None:
        if self._retry:
            self._retry.cancel()
        if not (self._active and self._painter.dirty and self._writer_thread):
            return
        now, keeping_up = time.monotonic(), self._writer_thread._queue.qsize() < 3
        with self._link_lock:
            if keeping_up and self._link.has_room(now):
                if text := self._painter.difference():
                    text = f"\x1b[?2026h{text}\x1b[?2026l" if self._app._sync_available else text
                    text += self._link.request(now)
            else:
                text = self._link.reminder(now) if keeping_up else ""
                self._retry = self._loop.call_later(0.05, self._send)
        if text:
            self.write(text)

    def run_input_thread(self) -> None:
        parser, decode = XTermParser(), codecs.getincrementaldecoder("utf-8")("ignore").decode
        paste_ends = None
        while not self.exit_event.is_set():
            data = b""
            if select.select([self.fileno], [], [], 0.04)[0]:
                with suppress(OSError):
                    data = os.read(self.fileno, 1 << 16)
                if not data:
                    return _hang_up()
            if data.rfind(PASTE_START) != data.rfind(PASTE_END):
                pasting = data.rfind(PASTE_START) > data.rfind(PASTE_END)
                paste_ends = time.monotonic() + PASTE_SECONDS if pasting else None
            elif paste_ends and time.monotonic() > paste_ends:  # or it would swallow every later key
                data, paste_ends = PASTE_END + data, None
            try:
                text = decode(STRAY_ANSWER.sub(b"", LEGACY_MOUSE.sub(b"", data)))
                for event in (*(parser.feed(text) if text else ()), *parser.tick()):
                    self._receive(event)
            except Exception:  # a malformed sequence ends the parser, and must not end the app
                parser = XTermParser()
        return None

    def _receive(self, event: Any) -> None:
        with self._link_lock:
            if isinstance(event, events.CursorPosition):
                self._link.answered(event.x, time.monotonic())
            elif isinstance(event, events.Key):
                self._link.heard_key(time.monotonic())
        if not isinstance(event, events.CursorPosition):
            self.process_message(event)
        elif self._painter.dirty:
            self._loop.call_soon_threadsafe(self._send)
