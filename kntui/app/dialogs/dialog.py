"""The base class of the dialogs, and their frame."""

from typing import ClassVar, TypeVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.screen import ModalScreen
from textual.widget import Widget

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
