"""A Textual app that draws through kntui's own driver."""

import os
from typing import Any

from rich.console import RenderableType
from textual._compositor import ChopsUpdate, LayoutUpdate
from textual.app import App
from textual.driver import Driver
from textual.screen import Screen

from kntui.text.look import Look

if os.name == "posix":
    from kntui.terminal.driver import ThriftyDriver


class ThriftyApp(App[None], inherit_bindings=False):
    def __init__(self, look: Look) -> None:
        super().__init__()
        self.look = look

    def get_driver_class(self) -> type[Driver]:
        return ThriftyDriver if os.name == "posix" else super().get_driver_class()

    @property
    def _thrifty_driver(self) -> "ThriftyDriver | None":
        """None on Windows, and in tests without a terminal."""
        if os.name == "posix" and isinstance(self._driver, ThriftyDriver):
            return self._driver
        return None

    def _display(self, screen: Screen[Any], renderable: RenderableType | None) -> None:
        driver = self._thrifty_driver
        if driver is None or not isinstance(renderable, LayoutUpdate | ChopsUpdate):
            super()._display(screen, renderable)
        elif self._running and not (self._batch_count or self._closed):
            driver.present(renderable)

    def on_resize(self) -> None:
        self.action_repaint()

    def action_repaint(self) -> None:
        if driver := self._thrifty_driver:
            self.call_after_refresh(driver.repaint)

    def drain_seconds(self) -> float:
        driver = self._thrifty_driver
        return driver.drain_seconds() if driver else 0.0

    def leave_from_signal(self) -> None:
        if self._loop and not self._loop.is_closed():
            self._loop.call_soon_threadsafe(self.exit)
