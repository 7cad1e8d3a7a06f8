"""A Textual app that draws through kntui's own driver or, on Windows, through Textual's driver."""

import asyncio
import os
import shutil
from contextlib import suppress
from typing import TYPE_CHECKING

from textual.app import App
from textual.driver import Driver
from textual.events import Resize

from kntui.terminal.keyboard import KITTY_REQUEST
from kntui.text.look import Look, to_ascii

if TYPE_CHECKING:
    from kntui.terminal.driver import LowBandwidthDriver


def _adapted(driver: type[Driver], look: Look) -> type[Driver]:
    """Return one of Textual's own drivers, changed only through its public interface."""

    class AdaptedDriver(driver):  # type: ignore[valid-type, misc]
        def write(self, data: str) -> None:
            # Under the kitty keyboard protocol, Textual recognizes ctrl+c only on a Latin keyboard.
            if not KITTY_REQUEST.fullmatch(data):
                super().write(to_ascii(data) if look.ascii else data)

    return AdaptedDriver


class LowBandwidthApp(App[None], inherit_bindings=False):
    def __init__(self, look: Look) -> None:
        self.look = look
        self.own_driver: LowBandwidthDriver | None = None
        """kntui's own driver, once it runs. It does not run on Windows, or in tests without a terminal."""
        self._event_loop: asyncio.AbstractEventLoop | None = None
        super().__init__()
        # Where the terminal reports no size, Rich would guess another one than Textual, which would redraw for ever.
        self.console.size = shutil.get_terminal_size()

    def get_driver_class(self) -> type[Driver]:
        if os.name != "posix":
            return _adapted(super().get_driver_class(), self.look)
        from kntui.terminal.driver import LowBandwidthDriver

        return LowBandwidthDriver

    def on_load(self) -> None:
        self._event_loop = asyncio.get_running_loop()

    def on_resize(self, event: Resize) -> None:
        self.console.size = event.size
        self.action_repaint()

    def action_repaint(self) -> None:
        if self.own_driver:
            self.call_after_refresh(self.own_driver.repaint)
        else:
            self.refresh()

    def drain_seconds(self) -> float:
        return self.own_driver.drain_seconds() if self.own_driver else 0.0

    def leave_from_signal(self) -> None:
        # The loop raises RuntimeError once it has been closed.
        with suppress(RuntimeError):
            if self._event_loop:
                self._event_loop.call_soon_threadsafe(self.exit)
