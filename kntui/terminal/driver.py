"""Textual's POSIX driver, extended to drop frames on a slow link and to survive malformed input.

No other file uses Textual's private names. They are the reason why `pyproject.toml` allows only tested versions.
"""

import asyncio
import math
import os
import re
import select
import signal
import threading
import time
from collections.abc import Iterable
from itertools import chain
from typing import Any

from rich.color import ColorSystem
from rich.console import RenderableType
from rich.segment import Segment
from textual import events
from textual._compositor import ChopsUpdate, LayoutUpdate
from textual._xterm_parser import XTermParser
from textual.app import App
from textual.drivers.linux_driver import LinuxDriver
from textual.errors import NoWidget
from textual.message import Message
from textual.screen import Screen
from textual.widget import Widget

from kntui.terminal.capabilities import correct_environment
from kntui.terminal.endings import ERASE_SCREEN, STDOUT, app_fills_screen, stop_until_in_foreground, terminal_name
from kntui.terminal.keyboard import KEYPAD, KITTY_KEY, KITTY_REQUEST, REPORT_BASE_KEYS, InputCutter
from kntui.terminal.link import Link
from kntui.terminal.multiplexer import Multiplexer, client_search
from kntui.terminal.painter import Painter

FRAME_START = "\x1b[?2026h"
"""The code that makes the terminal hold back its output until FRAME_END, and then show it all at once."""
FRAME_END = "\x1b[?2026l"
ENTER_ALTERNATE_SCREEN = "\x1b[?1049h"
LEAVE_ALTERNATE_SCREEN = "\x1b[?1049l"
MOUSE_IN_CELLS = "\x1b[?1016l"

RESEND_SECONDS = 0.05
INPUT_POLL_SECONDS = 0.04
READ_BYTES = 1 << 16
MOST_QUEUED_WRITES = 2
LONGEST_KNOWN_SEQUENCE = 32
"""Textual replays any longer sequence as keys, and also one with a second escape byte."""
NAMED_KEY = re.compile(r"(\w+\+)*(up|down|left|right|home|end|pageup|pagedown|insert|delete|tab|f\d+)")


def _is_understood(sequence: str) -> bool:
    """Return True if Textual knows the sequence. A spare parser tries it, since an unknown one would linger there."""
    if len(sequence) > LONGEST_KNOWN_SEQUENCE or sequence.count("\x1b") > 1:
        return False
    try:
        messages = list(XTermParser().feed(sequence))
    except (ValueError, OverflowError):
        return False
    if messages and isinstance(messages[0], events.Key) and sequence.startswith("\x1b["):
        # Textual takes the number of an unknown function key for a character, so that ESC[113~ would be q.
        return bool(KITTY_KEY.fullmatch(sequence.encode()) or NAMED_KEY.fullmatch(messages[0].key))
    return bool(messages)


def parse(piece: str | Message, parser: XTermParser) -> list[Message]:
    """Return the events for one piece of input. A sequence that Textual does not understand gives none."""
    if isinstance(piece, Message):
        return [piece]
    if not piece or (piece.startswith("\x1b") and not _is_understood(piece)):
        return []
    return list(parser.feed(piece))


def _hang_up() -> None:
    os.kill(os.getpid(), signal.SIGHUP)


class _TerminalFile:
    """The file through which the writer thread reaches the terminal. A failed write ends the app, not the thread."""

    def write(self, text: str) -> None:
        if text == LEAVE_ALTERNATE_SCREEN and app_fills_screen.is_set():
            self._write_all(ERASE_SCREEN)
            app_fills_screen.clear()
        if KITTY_REQUEST.fullmatch(text):
            text += REPORT_BASE_KEYS
        self._write_all(text.encode(errors="replace"))
        if text == ENTER_ALTERNATE_SCREEN:
            app_fills_screen.set()

    def _write_all(self, data: bytes) -> None:
        while data:
            try:
                written = os.write(STDOUT, data)
                data = data[written:]
            except BlockingIOError:
                select.select([], [STDOUT], [], 0.1)
            except OSError:
                _hang_up()
                return

    def flush(self) -> None:
        """Do nothing, since nothing is buffered."""


class LowBandwidthDriver(LinuxDriver):
    def __init__(self, app: Any, **options: Any) -> None:
        super().__init__(app, **options)
        self._file = _TerminalFile()  # type: ignore[assignment]
        colours = ColorSystem.STANDARD if app.look.few_colours else ColorSystem.EIGHT_BIT
        self._painter = Painter(None if app.no_color else colours, app.look.ascii)
        self._link = Link()
        self._link_lock = threading.RLock()
        self._multiplexer = Multiplexer(client_search(terminal_name()))
        self._frame_is_due = False
        self._retry: asyncio.TimerHandle | None = None
        self._active = False
        app.own_driver = self
        # Textual hands every update of the screen to this method of the app.
        app._display = self._display

    def _get_terminal_size(self) -> tuple[int, int]:
        correct_environment()  # A terminal that had no size at the start may have one now.
        return super()._get_terminal_size()

    def _is_reading(self) -> bool:
        return self._key_thread is not None and self._key_thread.is_alive()

    def start_application_mode(self) -> None:
        # SIGCONT can arrive without a suspension before it, and then there is nothing to start.
        if self._active:
            return
        super().start_application_mode()
        self._active = self._is_reading()
        if self._active:
            with self._link_lock:
                request = self._link.request(time.monotonic())
            # This request measures the round trip before any frame can delay the reply.
            self.write(request)
            self._loop.call_soon_threadsafe(self.repaint)

    def drain_seconds(self) -> float:
        """Return the longest time for which `disable_input` waits for the terminal."""
        with self._link_lock:
            return self._link.patience(time.monotonic())

    def disable_input(self) -> None:
        """Stop reading input, after collecting everything that is still on its way from the terminal.

        Otherwise the shell would receive that input as typed text.
        """
        if self._active and self._is_reading():
            self._active = False
            self._disable_mouse_support()
            deadline = time.monotonic() + self.drain_seconds()
            with self._link_lock:
                # The reply to this request arrives after the last mouse report.
                request = self._link.request(time.monotonic())
            self.write(request)
            while self._link.awaits_answers and self._is_reading() and time.monotonic() < deadline:
                time.sleep(0.005)
        self._active = False
        super().disable_input()

    def _disable_mouse_support(self) -> None:
        # Textual asks some terminals to report the mouse in pixels, and never undoes that request.
        self.write(MOUSE_IN_CELLS)
        super()._disable_mouse_support()

    def _sigtstp_application(self, *_: object) -> None:
        """Schedule the suspension on the event loop, because the signal handler may have interrupted a write."""
        self._loop.call_soon_threadsafe(self._suspend)

    def _suspend(self) -> None:
        if self._active:
            self.suspend_application_mode()
            stop_until_in_foreground()
            self._must_signal_resume = True
            self.resume_application_mode()

    def _sigcont_application(self, *_: object) -> None:
        self._loop.call_soon_threadsafe(super()._sigcont_application)

    def _display(self, screen: Screen[Any], update: RenderableType | None) -> None:
        app = self._app
        if not isinstance(update, LayoutUpdate | ChopsUpdate):
            App._display(app, screen, update)
        elif app._running and not (app._batch_count or app._closed):
            if isinstance(update, LayoutUpdate):
                self._put_screen(update)
            else:
                self._put_parts(update)
            self._send()

    def _put_screen(self, update: LayoutUpdate) -> None:
        if self._painter.size != update.region.size:
            self._painter.resize(*update.region.size)
        for y, strips in enumerate(update.strips):
            self._painter.put(0, y, chain.from_iterable(strips))

    def _put_parts(self, update: ChopsUpdate) -> None:
        """Pass the changed parts of the screen to the painter.

        Textual chops each row at the edges of widgets, and `update.spans` lists the stretches that have changed.
        """
        for y, span_start, span_end in update.spans:
            for (start, strip), end in zip(update.chops[y].items(), update.chop_ends[y], strict=False):
                if strip is not None and start < span_end and end > span_start:
                    self._painter.put(start, y, strip)

    def paint(self, widget: Widget, rows: Iterable[tuple[int, list[Segment]]]) -> bool:
        """Paint whole rows of a widget, and return True. All that is painted in one turn of the loop is one frame.

        If anything might cover or move the widget, paint nothing and return False. Sending these rows through Textual's
        compositor would take as long as the rest of the app together.
        """
        # A scheduled drawing can run after its screen has been removed.
        if not widget.is_attached:
            return False
        screen = widget.screen
        is_in_front = screen.is_active and not self._app._notifications and not self._app._batch_count
        if not is_in_front or screen._layout_required or screen._repaint_required:
            return False
        try:
            place = screen.find_widget(widget)
        except NoWidget:
            return False
        if place.visible_region != place.region:
            return False
        for y, segments in rows:
            self._painter.put(place.region.x, place.region.y + y, segments)
        if not self._frame_is_due:
            self._frame_is_due = True
            self._loop.call_soon(self._send)
        return True

    def repaint(self) -> None:
        self._painter.forget()
        self._send()

    def _send(self) -> None:
        """Send the changed cells if the link has room for a frame, and otherwise try again shortly."""
        self._frame_is_due = False
        if self._retry:
            self._retry.cancel()
        if not (self._active and self._painter.dirty and self._writer_thread):
            return
        now = time.monotonic()
        keeping_up = self._writer_thread._queue.qsize() <= MOST_QUEUED_WRITES
        with self._link_lock:
            if keeping_up and self._link.has_room(now) and self._multiplexer.has_room(now):
                text = self._next_frame(now)
            else:
                text = self._link.reminder(now) if keeping_up else ""
                self._retry = self._loop.call_later(RESEND_SECONDS, self._send)
        if text:
            self.write(text)

    def _next_frame(self, now: float) -> str:
        text = self._painter.difference()
        if not text:
            return ""
        if self._app._sync_available:
            text = FRAME_START + text + FRAME_END
        self._multiplexer.frame_written(now)
        return text + self._link.request(now)

    def _read(self) -> bytes | None:
        """Wait briefly for input and return the bytes, which may be empty. Return None if the terminal is gone."""
        readable, _, _ = select.select([self.fileno], [], [], INPUT_POLL_SECONDS)
        if not readable:
            return b""
        try:
            return os.read(self.fileno, READ_BYTES) or None
        except OSError:
            return None

    def run_input_thread(self) -> None:
        parser = XTermParser()
        cutter = InputCutter()
        while not self.exit_event.is_set():
            data = self._read()
            if data is None:
                _hang_up()
                return
            answer_is_due = self._link.awaits_answers and self._link.round_trip < math.inf
            for piece in cutter.pieces(data, time.monotonic(), answer_is_due):
                try:
                    for message in parse(piece, parser):
                        self._receive(message)
                # A report with impossible numbers breaks the parser. A new parser keeps the app running.
                except Exception:
                    parser = XTermParser()

    def _receive(self, message: Message) -> None:
        if isinstance(message, events.CursorPosition):
            with self._link_lock:
                self._link.answered(message.x, time.monotonic())
            if self._painter.dirty:
                self._loop.call_soon_threadsafe(self._send)
            return
        if isinstance(message, events.Key):
            with self._link_lock:
                self._link.heard_key(time.monotonic())
            if message.key in KEYPAD:
                message = events.Key(*KEYPAD[message.key])
        self.process_message(message)
