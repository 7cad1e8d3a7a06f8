"""The help dialog, which explains the model and lists the keys."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll

from kntui.app.screens.dialog import Dialog, framed
from kntui.app.widgets.canvas import Canvas
from kntui.text.lines import Lines, wrapped
from kntui.text.terms import Section
from kntui.views.bars import Hint, hint_table

MODEL = (
    "A Kauffman network has N sites, each 0 or 1. At every step each site reads K others and looks up its next value "
    "in its own random table. A and B are the same network, started from different states. D is the share of sites "
    "in which they differ.",
    "In a chaotic network differences spread. Coupling fights back: after each step, a site that differs is made "
    "equal with chance q. Above a critical q_c, D falls to 0 and the networks synchronize. Below it, D levels off at "
    "D*. The annealed model predicts both for random networks. Press T for the tour.",
)
SOURCE = 'After Morelli and Zanette, "Synchronization of Kauffman networks".'


class Help(Dialog[bool]):
    """The help dialog. The answer is True if the user asks for the tour."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("question_mark,f1,enter,space", "close"), Binding("T", "tour")]

    def __init__(self, sections: list[Section], hints: list[Hint]) -> None:
        super().__init__()
        self._hints = hints

    def compose(self) -> ComposeResult:
        yield framed(VerticalScroll(Canvas(self._lines)), "Two coupled Kauffman networks", "esc close")

    def action_tour(self) -> None:
        self.answer(True)

    def _lines(self, width: int, height: int) -> Lines:
        lines: Lines = []
        for paragraph in MODEL:
            lines += [*wrapped(paragraph, width), []]
        return [*lines, *hint_table(self._hints, width), *wrapped(SOURCE, width, "dim")]
