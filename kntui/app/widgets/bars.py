"""The lines around the panels: the status line, the q slider and the footer."""

import math
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size

from kntui.text.lines import Line, Lines, Span, flowed, length
from kntui.text.numbers import format_number
from kntui_engine.controls import Controls

LOGO = " kntui  "
LONGEST_TITLE = 46
"""Every bundled title fits in this width. A longer title does not push out the extras."""
FAILED: Span = ("failed", "bad")
DONE: Span = ("done", "good")

ALWAYS_KEPT = 2


def running_or_paused(paused: bool) -> Span:
    return ("paused", "key") if paused else ("running", "good")


def status_line(title: str, state: Line, extras: list[str], width: int) -> Line:
    """Return the status line, with the title on the left and the state and the extras on the right.

    The state is always shown. Extras that would leave no room for the whole title are dropped, starting with the
    last. Only a title that is too long even then is shortened.
    """
    right: Line = list(state)
    title_width = min(cell_len(title), LONGEST_TITLE)
    for extra in extras:
        if length(right) + 2 + len(extra) + len(LOGO) + title_width + 2 > width:
            break
        right.append((f"  {extra}", "dim"))
    right.append((" ", "dim"))
    room = max(width - len(LOGO) - length(right), 0)
    if cell_len(title) >= room:
        title = set_cell_size(title, room - 3) + "…" if room > 3 else ""
    return [(LOGO, "key"), (set_cell_size(title, room), "strong"), *right]


def about_alpha(controls: Controls) -> list[str]:
    """Return a caption with the value of alpha, or no caption if the updating is synchronous."""
    return [] if controls.is_synchronous else [f"alpha = {format_number(controls.alpha, 3)}"]


def against_critical(q: float, q_c: float | None) -> list[str]:
    """Return a long and a short caption that compare q with q_c, or no captions if q_c is unknown."""
    if q_c is None:
        return []
    side = "<" if q < q_c else ">"
    if math.isclose(q, q_c, abs_tol=1e-9):
        side = "="
    return [f"q {side} q_c = {format_number(q_c, 3)}", f"q {side} q_c"]


def slider(q: float, q_c: float | None, width: int) -> Line:
    """Draw q as a knob on a track from 0 to 1, with a tick at q_c."""
    knob = round(q * (width - 1))
    cells: Line = [("━", "accent") if cell < knob else ("─", "axis") for cell in range(width)]
    if q_c is not None and width > 2:
        tick = round(q_c * (width - 1))
        # The tick moves aside by one cell, so that the knob is seen on the correct side of q_c.
        if tick == knob and not math.isclose(q, q_c, abs_tol=1e-9):
            tick += 1 if q < q_c else -1
        cells[min(max(tick, 0), width - 1)] = ("┃", "strong")
    cells[knob] = ("●", "key")
    return cells


class Hint(NamedTuple):
    keys: str
    word: str


def footer(hints: list[Hint], width: int) -> Line:
    """Return a line with as many hints as fit, in order. The last two hints are always kept."""
    items: Lines = [[(hint.keys, "key"), (" " + hint.word, "dim")] for hint in hints]
    while len(flowed(items, width - 1)) > 1 and len(items) > ALWAYS_KEPT:
        del items[-ALWAYS_KEPT - 1]
    return [(" ", "dim"), *flowed(items, width - 1)[0]]
