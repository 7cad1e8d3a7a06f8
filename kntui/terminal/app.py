"""A Textual app that draws through kntui's own driver."""

import os
from collections.abc import Iterable
from typing import Any

from rich.console import RenderableType
from rich.segment import Segment
from textual._compositor import ChopsUpdate, LayoutUpdate
from textual.app import App
from textual.driver import Driver
from textual.errors import NoWidget
from textual.screen import Screen
from textual.widget import Widget

from kntui.text.look import Look

if os.name == "posix":
    from kntui.terminal.driver import LowBandwidthDriver


class LowBandwidthApp(App[None], inherit_bindings=False):
    def __init__(self, look: Look) -> None:
        super().__init__()
        self.look = look

    def get_driver_class(self) -> type[Driver]:
        return LowBandwidthDriver if os.name == "posix" else super().get_driver_class()

    @property
    def _own_driver(self) -> "LowBandwidthDriver | None":
        """The driver if it is kntui's own. The value is None on Windows, and in tests without a terminal."""
        if os.name == "posix" and isinstance(self._driver, LowBandwidthDriver):
            return self._driver
        return None

    def _display(self, screen: Screen[Any], renderable: RenderableType | None) -> None:
        driver = self._own_driver
        if driver is None or not isinstance(renderable, LayoutUpdate | ChopsUpdate):
            super()._display(screen, renderable)
        elif self._running and not (self._batch_count or self._closed):
            driver.present(renderable)

    def paint_directly(self, widget: Widget, rows: Iterable[tuple[int, list[Segment]]]) -> bool:
        """Send whole rows of a widget straight to the driver, and return True.

        If anything might cover or move the widget, paint nothing and return False. Sending these rows through Textual's
        compositor would take as long as the rest of the app together.
        """
        driver = self._own_driver
        # A scheduled drawing can run after its screen has been removed.
        if not widget.is_attached:
            return False
        screen = widget.screen
        is_in_front = screen.is_active and not self._notifications and not self._batch_count
        if driver is None or not is_in_front or screen._layout_required or screen._repaint_required:
            return False
        try:
            place = screen.find_widget(widget)
        except NoWidget:
            return False
        if place.visible_region != place.region:
            return False
        for y, segments in rows:
            driver.paint(place.region.x, place.region.y + y, segments)
        return True

    def on_resize(self) -> None:
        self.action_repaint()

    def action_repaint(self) -> None:
        if driver := self._own_driver:
            self.call_after_refresh(driver.repaint)

    def drain_seconds(self) -> float:
        driver = self._own_driver
        return driver.drain_seconds() if driver else 0.0

    def leave_from_signal(self) -> None:
        if self._loop and not self._loop.is_closed():
            self._loop.call_soon_threadsafe(self.exit)
