"""What the dialogs share."""

from collections.abc import Callable
from contextlib import suppress
from typing import ClassVar, TypeVar

from textual import events
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.screen import ModalScreen
from textual.widget import Widget
from textual.widgets import OptionList

Answer = TypeVar("Answer")


class Dialog(ModalScreen[Answer | None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "close")]

    def answer(self, value: Answer | None) -> None:
        if self.is_active:  # a second key may have been on its way
            self.dismiss(value)

    def action_close(self) -> None:
        self.answer(None)


def framed(panel: Widget, title: str, keys: str) -> Widget:
    panel.add_class("panel")
    panel.border_title = Content(title)
    panel.border_subtitle = Content(keys)
    return panel


def move_in_list(move: Callable[[], object]) -> None:
    with suppress(KeyError, IndexError):  # Textual cannot page through a list that is empty or not yet laid out
        move()


def ignore_stale_click(options: OptionList, click: events.Click) -> None:
    """Textual would crash on a row that is still on the screen, though typing has taken it out of the list."""
    if click.style.meta.get("option", 0) >= options.option_count:
        click.prevent_default()
