"""The lines around the panels: the status line and the footer."""

from typing import NamedTuple

from rich.cells import cell_len, set_cell_size

from kntui.text.lines import Line, Lines, Span, length, shortened, spaced

LOGO = " kntui  "
LONGEST_TITLE = 46
"""Every bundled title fits in this width. A longer title does not push out the extras."""
FAILED: Span = ("failed", "bad")
DONE: Span = ("done", "good")

ALWAYS_KEPT = 2


def running_or_paused(paused: bool) -> Span:
    return ("paused", "strong") if paused else ("running", "good")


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
    return [(LOGO, "key"), (set_cell_size(shortened(title, room - 1), room), "text"), *right]


class Hint(NamedTuple):
    keys: str
    word: str


def hint_line(hints: list[Hint]) -> Line:
    items: Lines = [[(hint.keys, "key"), (" " + hint.word, "dim")] for hint in hints]
    return spaced(*items)


def footer(hints: list[Hint], width: int) -> Line:
    """Return a line with as many hints as fit, in order. The last two hints are always kept."""
    hints = list(hints)
    while length(hint_line(hints)) >= width and len(hints) > ALWAYS_KEPT:
        del hints[-ALWAYS_KEPT - 1]
    return [(" ", "dim"), *hint_line(hints)]
