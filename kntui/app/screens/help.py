"""The model and the keys, on one screen."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll

from kntui.app.screens.dialog import Dialog, framed
from kntui.app.widgets.canvas import Canvas
from kntui.text.lines import Lines, wrapped

MODEL = (
    "A Kauffman network has N sites, each 0 or 1. At every step a site reads K others and looks up its next "
    "value in its own random table. A and B are the same network, started from different states. D is the "
    "share of sites in which they differ.",
    "In the chaotic phase differences spread. Coupling fights back: after each step, a site that differs is "
    "made equal with probability q. Above a critical q_c, D falls to 0 and the networks synchronize. Below it, "
    "D levels off at D*. The annealed model predicts both, for large N. Small networks can lock by chance "
    "below q_c; a little noise, eta, undoes that. An automaton has one rule at all sites, on a ring of which "
    "a share theta is rewired.",
)
KEYS = (
    (("space .", "pause, one step"), ("[ ]", "coupling q"), ("- +", "pace"), ("x", "flip sites of B")),
    (("r n", "restart, reseed"), ("tab esc", "edit, leave"), ("p 1-9", "presets"), ("ctrl+p", "all commands")),
    (("v l", "view, log axes"), ("m t", "maximize, theme"), ("s a", "sweep q, average"), ("i c", "sites, critical")),
    (("ctrl+s", "save scenario"), ("e", "export numbers"), ("g", "screen as SVG"), ("q", "quit")),
)
SOURCE = 'After Morelli and Zanette, "Synchronization of Kauffman networks".'


def help_lines(width: int, height: int) -> Lines:
    entries = [entry for group in KEYS for entry in group]
    columns = min(max(width // 25, 1), 3)
    rows = -(-len(entries) // columns)
    table: Lines = [
        [
            span
            for key, meaning in entries[row::rows]
            for span in ((f"{key:8}", "key"), (meaning.ljust(width // columns - 8), "text"))
        ]
        for row in range(rows)
    ]
    return [*wrapped(MODEL[0], width), [], *wrapped(MODEL[1], width), [], *table, [], *wrapped(SOURCE, width, "dim")]


class Help(Dialog[None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("question_mark,f1,enter,space", "close")]

    def compose(self) -> ComposeResult:
        yield framed(VerticalScroll(Canvas(help_lines)), "Two coupled Kauffman networks", "esc close")
