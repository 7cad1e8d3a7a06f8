"""What the live screen and the study screen share: the frame around their panels, and maximizing."""

from abc import abstractmethod
from functools import partial
from typing import TYPE_CHECKING, ClassVar, cast

from textual import events
from textual.app import ComposeResult
from textual.message import Message
from textual.screen import Screen
from textual.widget import Widget

from kntui.app import saving
from kntui.app.keys import Key
from kntui.app.options import Origin
from kntui.app.widgets.canvas import Canvas, Column, backdrop
from kntui.scenarios.scenario import Scenario
from kntui.studies.table import Table
from kntui.text.lines import Lines, centred, wrapped

if TYPE_CHECKING:
    from kntui.app.app import Kntui

SMALLEST = (60, 18)
LOADING = "Loading numba and the kernels. The first start compiles them, which takes a few seconds."


def notice(text: str, role: str, width: int, height: int) -> Lines:
    return centred(wrapped(text, min(width - 2, 60), role), width, height)


class FrameReady(Message):
    """Posted from a background thread."""


class PanelScreen(Screen[None]):
    AUTO_FOCUS = ""
    KEYS: ClassVar[list[Key]]
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (76, "-regular"), (108, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-short"), (32, "-tall")]  # noqa: RUF012
    render_lines = backdrop

    def __init__(self, scenario: Scenario, origin: Origin) -> None:
        super().__init__()
        self.scenario, self.origin = scenario, origin
        self.paused = False
        self.enlarged: Widget | None = None
        self.status, self.footer = Canvas(classes="line"), Canvas(classes="line")
        self.caption = Canvas(border="accent", id="caption")

    @property
    def kntui(self) -> "Kntui":
        return cast("Kntui", self.app)

    @abstractmethod
    def compose_panels(self) -> ComposeResult: ...

    @abstractmethod
    def panels(self) -> dict[str, Widget]:
        """Those that can be maximized, by name."""

    @abstractmethod
    def draw(self) -> None: ...

    @abstractmethod
    def result(self) -> Table | None:
        """The numbers so far."""

    @abstractmethod
    def to_start_again(self) -> Scenario:
        """What is on screen, as a scenario."""

    @property
    @abstractmethod
    def under_way(self) -> bool:
        """Whether there is more to see than a notice about loading."""

    def compose(self) -> ComposeResult:
        yield self.status
        yield Column(*self.compose_panels(), id="body")
        message = "kntui needs at least {} x {} cells. Please enlarge the window.".format(*SMALLEST)
        yield Canvas(partial(notice, message, "text"), id="too-small")
        yield self.caption
        yield self.footer

    def title_for(self, scenario: Scenario) -> str:
        """A scene of the tour changes its preset, whose own title would then mislead."""
        return "Tour" if self.kntui.tour else self.origin.title_of(scenario)

    def on_resize(self, event: events.Resize) -> None:
        self.set_class(event.size.width < SMALLEST[0] or event.size.height < SMALLEST[1], "-too-small")
        self.call_after_refresh(self.draw)

    def on_screen_resume(self) -> None:
        self.call_after_refresh(self.draw)

    def on_click(self, event: events.Click) -> None:
        if event.chain == 2 and event.widget in self.panels().values():
            self.enlarge(None if self.enlarged else event.widget)

    def enlarge(self, panel: Widget | None) -> None:
        self.enlarged, body = panel, self.query_one("#body")
        body.set_class(panel is not None, "-maximized")
        for other in self.panels().values():
            for node in other.ancestors_with_self[: other.ancestors_with_self.index(body)]:
                node.display = panel is None or node in panel.ancestors_with_self
        if self.focused and panel not in (None, *self.focused.ancestors):
            self.set_focus(None)
        self.call_after_refresh(self.draw)

    def action_next_maximized(self) -> None:
        order = [None, *self.panels().values(), None]
        self.enlarge(order[order.index(self.enlarged) + 1] if self.enlarged in order else None)

    async def action_save_scenario(self) -> None:
        await saving.save_scenario(self.kntui, self.to_start_again(), self.origin)

    async def action_export(self) -> None:
        if (table := self.result()) is None:
            self.notify("There is nothing to export yet.", severity="warning")
        else:
            await saving.export_table(self.kntui, table, self.origin)
