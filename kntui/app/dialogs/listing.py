"""A dialog with a list that is filtered by typing."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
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


@dataclass(frozen=True)
class GroupHeading:
    """A row that names the items below it, and that cannot be chosen."""

    text: str


def move_in_list(move: Callable[[], object]) -> None:
    # Textual raises an error when it pages through a list that is empty or not yet laid out.
    with suppress(KeyError, IndexError):
        move()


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
    DEFAULT_CSS = """
    Listing Choices > .option-list--option-disabled { color: $accent; text-style: bold; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move_line(-1)"),
        Binding("down", "move_line(1)"),
        Binding("pageup", "move_page(-1)"),
        Binding("pagedown", "move_page(1)"),
    ]

    def __init__(self, heading: str, placeholder: str, opens_on: Answer | None = None) -> None:
        """Create the dialog. `opens_on` is the item that is highlighted while nothing is typed."""
        super().__init__()
        self.typed = TextBox(placeholder=placeholder)
        self._heading = heading
        self._opens_on = opens_on
        self._shown: list[Answer | GroupHeading] = []
        self._list = Choices(compact=True)
        self._list.can_focus = False
        self._description = Canvas(id="description")

    @abstractmethod
    def matching(self, text: str) -> Sequence[Answer | GroupHeading]:
        """Return the rows to show for the typed text, with the best match first."""

    @abstractmethod
    def row(self, item: Answer) -> Content: ...

    @abstractmethod
    def description(self, item: Answer | None, width: int) -> Lines:
        """Return the lines that describe the highlighted item. `item` is None if nothing matches."""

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

    def _option(self, entry: Answer | GroupHeading) -> Option:
        if isinstance(entry, GroupHeading):
            return Option(Content(entry.text), disabled=True)
        return Option(self.row(entry))

    def _chosen(self) -> Answer | None:
        entry = None if self._list.highlighted is None else self._shown[self._list.highlighted]
        return None if isinstance(entry, GroupHeading) else entry

    def action_move_line(self, direction: int) -> None:
        move_in_list(self._list.action_cursor_down if direction > 0 else self._list.action_cursor_up)

    def action_move_page(self, direction: int) -> None:
        move_in_list(self._list.action_page_down if direction > 0 else self._list.action_page_up)
        # Textual highlights nothing when a page up ends on the heading in the first row.
        if self._list.highlighted is None:
            self._list.action_first()

    def on_option_list_option_highlighted(self) -> None:
        item = self._chosen()
        self._description.show(lambda width, _: self.description(item, width))
        self.call_after_refresh(self._list.scroll_to_neighbours)

    def on_option_list_option_selected(self) -> None:
        self.on_input_submitted()

    def on_input_submitted(self) -> None:
        item = self._chosen()
        if item is not None:
            self.choose(item)
