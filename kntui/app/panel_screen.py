"""The base class of the pair's screen and the study's screen: status line, caption, footer and maximizing a panel."""

from abc import abstractmethod
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

from textual import events
from textual.app import ComposeResult
from textual.screen import Screen
from textual.widget import Widget

from kntui.app import keys
from kntui.app.options import Origin
from kntui.app.widgets.bars import Hint, footer
from kntui.app.widgets.canvas import Canvas, Stack, backdrop
from kntui.app.widgets.form import Form
from kntui.results.result import Result
from kntui.scenarios.scenario import Scenario
from kntui.text.lines import BORDERS, notice, wrapped

LEAST_WIDTH = 60
LEAST_HEIGHT = 18
TALL = 32
"""The height from which a screen has room for more words."""


class Caption(NamedTuple):
    """The words that a tour adds to a screen."""

    tour: str
    """The title of the whole tour."""
    heading: str
    text: str
    hints: list[Hint]


class PanelScreen(Screen[None]):
    AUTO_FOCUS = ""
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (76, "-regular"), (108, "-wide")]  # noqa: RUF012
    render_lines = backdrop

    def __init__(self, form: Form) -> None:
        super().__init__()
        self.form = form
        self.enlarged: Widget | None = None
        self.caption: Caption | None = None
        self.status = Canvas(classes="line")
        self._caption_panel = Canvas(border="good", id="caption")
        self._footer = Canvas(classes="line")

    @abstractmethod
    def compose_panels(self) -> ComposeResult: ...

    @abstractmethod
    def panels(self) -> dict[str, Widget]:
        """Return the panels that can be maximized, keyed by name."""

    @abstractmethod
    def draw(self) -> None: ...

    @abstractmethod
    def result(self) -> Result | None:
        """Return the numbers computed so far, or None if there are none yet."""

    @abstractmethod
    def to_start_again(self) -> Scenario:
        """Return a scenario that reproduces what is on screen."""

    @property
    @abstractmethod
    def under_way(self) -> bool:
        """True once the screen has more to show than a notice about loading."""

    @property
    @abstractmethod
    def origin(self) -> Origin: ...

    @property
    @abstractmethod
    def paused(self) -> bool: ...

    @property
    def paused_by_user(self) -> bool:
        """True if the user has asked for the pause, which then lasts into the next preset."""
        return self.paused

    @property
    def can_scroll(self) -> bool:
        """True if the keys page up and page down have more to show."""
        return False

    def remarks(self) -> list[str]:
        """Return the notes on what is on screen, with which the help opens."""
        return []

    @abstractmethod
    def help_pages(self) -> list[str]:
        """Return the names of the help's pages that explain this screen."""

    @abstractmethod
    def own_shortcuts(self) -> list[keys.Shortcut]:
        """Return the screen's shortcuts that work in its present state."""

    def shortcuts(self) -> list[keys.Shortcut]:
        """Return the shortcuts that work now. The bindings, the footer, the palette and the help all follow this list.

        A field that has the focus needs almost every key for itself.
        """
        if self.focused:
            return [keys.SAVE]
        return (keys.WHILE_MAXIMIZED if self.enlarged else []) + self.own_shortcuts()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return any(action in shortcut.actions for shortcut in self.shortcuts())

    def compose(self) -> ComposeResult:
        yield self.status
        yield Stack(*self.compose_panels(), id="body")
        message = f"kntui needs at least {LEAST_WIDTH} x {LEAST_HEIGHT} cells. Please enlarge the window."
        yield Canvas(partial(notice, message, "text"), id="too-small")
        yield self._caption_panel
        yield self._footer

    @property
    def in_tour(self) -> bool:
        return self.caption is not None

    @property
    def room(self) -> int:
        """The number of lines between the status line and the footer, less those of a tour's caption."""
        caption = len(wrapped(self.caption.text, self.size.width - 4)) if self.caption else 0
        return self.size.height - 2 - (max(caption + BORDERS, 4) if caption else 0)

    def show_caption(self, caption: Caption | None) -> None:
        """Show a caption of the tour under the panels, or remove it."""
        self.caption = caption
        self._caption_panel.display = caption is not None
        if caption:
            self._caption_panel.show(lambda width, _: wrapped(caption.text, width, "strong"), caption.heading)
        self.draw()

    def show_footer(self) -> None:
        hints = self.form.hints() or (self.caption.hints if self.caption else keys.footer_hints(self.shortcuts()))
        self._footer.show_line(partial(footer, keys.while_paused(hints) if self.paused else hints))

    def on_resize(self, event: events.Resize) -> None:
        self.set_class(event.size.width < LEAST_WIDTH or event.size.height < LEAST_HEIGHT, "-too-small")
        self.call_after_refresh(self.draw)

    def on_screen_resume(self) -> None:
        self.call_after_refresh(self.draw)

    def on_descendant_focus(self) -> None:
        self.draw()

    def on_descendant_blur(self) -> None:
        self.draw()

    def enlarge(self, panel: Widget | None) -> None:
        """Maximize a panel, or pass None to show all panels again."""
        self.enlarged = panel
        if panel and self.focused and panel not in self.focused.ancestors:
            self.set_focus(None)
        self.draw()
        self.call_after_refresh(self.draw)

    def show_panels(self, wanted: Iterable[Widget], widgets: Iterable[Widget]) -> None:
        """Show those of the widgets that are or hold a wanted panel, or only the maximized one. Hide the others."""
        if self.enlarged not in self.panels().values():
            self.enlarged = None
        self.set_class(self.enlarged is not None, "-maximized")
        shown = [panel for panel in wanted if self.enlarged in (None, *panel.ancestors_with_self)]
        for widget in widgets:
            widget.display = any(widget in panel.ancestors_with_self for panel in shown)

    def action_next_maximized(self) -> None:
        order = [None, *self.panels().values()]
        position = order.index(self.enlarged) + 1
        self.enlarge(order[position % len(order)])
