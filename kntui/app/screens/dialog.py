"""The base class of the dialogs, and the functions that they share."""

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
    """A modal screen that closes with an answer, or with None if the user cancels it."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "close")]

    def answer(self, value: Answer | None) -> None:
        # A second key press may arrive after the dialog has closed.
        if self.is_active:
            self.dismiss(value)

    def action_close(self) -> None:
        self.answer(None)


def framed(panel: Widget, title: str, keys: str) -> Widget:
    panel.add_class("panel")
    panel.border_title = Content(title)
    panel.border_subtitle = Content(keys)
    return panel


def move_in_list(move: Callable[[], object]) -> None:
    # Textual raises an error when it pages through a list that is empty or not yet laid out.
    with suppress(KeyError, IndexError):
        move()


def ignore_stale_click(options: OptionList, click: events.Click) -> None:
    """Ignore a click on a row that is still on screen but has been filtered out, since it would crash Textual."""
    if click.style.meta.get("option", 0) >= options.option_count:
        click.prevent_default()
