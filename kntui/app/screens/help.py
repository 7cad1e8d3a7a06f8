"""The help dialog, which explains the screen behind it and lists its keys."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll

from kntui.app.screens.dialog import Dialog, framed
from kntui.app.widgets.canvas import Canvas
from kntui.text.lines import Lines, wrapped
from kntui.text.terms import Section, section_lines
from kntui.views.bars import Hint, hint_table

SOURCE = 'The model is that of Morelli and Zanette, "Synchronization of Kauffman networks".'


class Help(Dialog[bool]):
    """The help dialog. The answer is True if the user asks for the tour."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("question_mark,f1,enter,space", "close"), Binding("T", "tour")]

    def __init__(self, sections: list[Section], hints: list[Hint]) -> None:
        super().__init__()
        self._sections = sections
        self._hints = hints

    def compose(self) -> ComposeResult:
        yield framed(VerticalScroll(Canvas(self._lines)), "Help", "↓ pgdn more · end all keys · T tour · esc close")

    def action_tour(self) -> None:
        self.answer(True)

    def _lines(self, width: int, height: int) -> Lines:
        lines: Lines = []
        for section in self._sections:
            lines += [*section_lines(section, width), []]
        return [*lines, [("Keys", "strong")], *hint_table(self._hints, width), [], *wrapped(SOURCE, width, "dim")]
