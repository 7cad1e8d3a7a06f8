"""A dialog with a list that is filtered by typing."""

from abc import abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.content import Content
from textual.geometry import Region
from textual.widgets import OptionList
from textual.widgets.option_list import Option

from kntui.app.dialogs.dialog import Answer, Dialog, framed
from kntui.app.widgets.canvas import Canvas
from kntui.app.widgets.field import TextBox
from kntui.text.lines import Lines

NO_MATCH: Lines = [[("Nothing matches.", "dim")]]


class Choices(OptionList):
    def on_click(self, click: events.Click) -> None:
        """Ignore a click on a row that is still on screen but has been filtered out, since it would crash Textual."""
        if click.style.meta.get("option", 0) >= self.option_count:
            click.prevent_default()

    def scroll_to_neighbours(self) -> None:
        """Show the rows above and below the highlighted row, so that a heading comes into view with its first item."""
        if self.highlighted is not None:
            rows = Region(0, max(self.highlighted - 1, 0), 1, 3)
            self.scroll_to_region(rows, animate=False, immediate=True)

    def on_resize(self) -> None:
        self.call_after_refresh(self.scroll_to_neighbours)


class Listing(Dialog[Answer]):
    """A list of items. A row that is a string is a heading for the items below it, and cannot be chosen."""

    DEFAULT_CSS = """
    Listing Choices > .option-list--option-disabled { color: $accent; text-style: bold; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move('cursor_up')"),
        Binding("down", "move('cursor_down')"),
        Binding("pageup", "move('page_up')"),
        Binding("pagedown", "move('page_down')"),
    ]

    def __init__(self, heading: str, placeholder: str, opens_on: Answer | None = None) -> None:
        """Create the dialog. `opens_on` is the item that is highlighted while nothing is typed."""
        super().__init__()
        self.typed = TextBox(placeholder=placeholder)
        self._heading = heading
        self._opens_on = opens_on
        self._shown: list[Answer | str] = []
        self._list = Choices(compact=True)
        self._list.can_focus = False
        self._description = Canvas(id="description")

    @abstractmethod
    def matching(self, text: str) -> Sequence[Answer | str]:
        """Return the rows to show for the typed text, with the best match first."""

    @abstractmethod
    def row(self, item: Answer) -> Content: ...

    def description(self, item: Answer, width: int) -> Lines:
        """Return the lines that describe the highlighted item."""
        return []

    def choose(self, item: Answer) -> None:
        self.answer(item)

    def compose(self) -> ComposeResult:
        panel = Vertical(self.typed, self._list, self._description)
        yield framed(panel, self._heading, "↑ ↓ choose · enter open · esc close")

    def on_mount(self) -> None:
        self.set_focus(self.typed)
        self.on_input_changed()

    def on_input_changed(self) -> None:
        text = self.typed.value.strip()
        self._shown = list(self.matching(text))
        self._list.set_options(map(self._option, self._shown))
        if not text and self._opens_on in self._shown:
            self._list.highlighted = self._shown.index(self._opens_on)
        else:
            self._list.action_first()
        self.on_option_list_option_highlighted()

    def _option(self, entry: Answer | str) -> Option:
        return Option(Content(entry), disabled=True) if isinstance(entry, str) else Option(self.row(entry))

    def _chosen(self) -> Answer | None:
        entry = None if self._list.highlighted is None else self._shown[self._list.highlighted]
        return None if isinstance(entry, str) else entry

    def action_move(self, movement: str) -> None:
        # Textual raises an error when it pages through a list that is empty or not yet laid out.
        with suppress(KeyError, IndexError):
            getattr(self._list, f"action_{movement}")()
        # Textual highlights nothing when a page up ends on the heading in the first row.
        if self._list.highlighted is None:
            self._list.action_first()

    def on_option_list_option_highlighted(self) -> None:
        item = self._chosen()
        self._description.show(lambda width, _: NO_MATCH if item is None else self.description(item, width))
        self.call_after_refresh(self._list.scroll_to_neighbours)

    def on_option_list_option_selected(self) -> None:
        self.on_input_submitted()

    def on_input_submitted(self) -> None:
        item = self._chosen()
        if item is not None:
            self.choose(item)
