"""A dialog with a list that is filtered by typing."""

from abc import abstractmethod
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.content import Content
from textual.widgets import OptionList

from kntui.app.screens.dialog import Answer, Dialog, framed, ignore_stale_click, move_in_list
from kntui.app.widgets.canvas import Canvas
from kntui.app.widgets.field import TextBox
from kntui.text.lines import Lines


class Choices(OptionList):
    on_click = ignore_stale_click


class Listing(Dialog[Answer]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move_line(-1)"),
        Binding("down", "move_line(1)"),
        Binding("pageup", "move_page(-1)"),
        Binding("pagedown", "move_page(1)"),
    ]

    def __init__(self, heading: str, placeholder: str, first: int = 0) -> None:
        """Create the dialog. `first` is the index of the row that is highlighted while nothing is typed."""
        super().__init__()
        self.typed = TextBox(placeholder=placeholder)
        self._heading = heading
        self._first = first
        self._shown: list[Answer] = []
        self._list = Choices(compact=True)
        self._list.can_focus = False
        self._description = Canvas(id="description")

    @abstractmethod
    def matching(self, text: str) -> list[Answer]: ...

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
        self._shown = self.matching(text)
        self._list.set_options(map(self.row, self._shown))
        first = 0 if text else self._first
        self._list.highlighted = first if self._shown else None
        self.on_option_list_option_highlighted()

    def _chosen(self) -> Answer | None:
        return None if self._list.highlighted is None else self._shown[self._list.highlighted]

    def action_move_line(self, direction: int) -> None:
        move_in_list(self._list.action_cursor_down if direction > 0 else self._list.action_cursor_up)

    def action_move_page(self, direction: int) -> None:
        move_in_list(self._list.action_page_down if direction > 0 else self._list.action_page_up)

    def on_option_list_option_highlighted(self) -> None:
        item = self._chosen()
        self._description.show(lambda width, _: self.description(item, width))

    def on_option_list_option_selected(self) -> None:
        self.on_input_submitted()

    def on_input_submitted(self) -> None:
        item = self._chosen()
        if item is not None:
            self.choose(item)
