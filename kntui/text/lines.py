"""Styled text as plain data. A role names a style of the theme, and text is never read as markup."""

import re
import textwrap
from collections.abc import Iterable
from itertools import groupby
from operator import itemgetter

from rich.cells import cell_len, chop_cells, set_cell_size

Role = str
"""The name of a colour or of an ink in `colours`, or two such names in the form "ink on ground"."""
Span = tuple[str, Role]
Line = list[Span]
Lines = list[Line]

BORDERS = 2
"""The number of cells that a panel's frame takes from its width, and from its height."""


# kntui itself draws only with these characters: Latin letters, arrows, lines, blocks, shapes and braille.
_NARROW = re.compile("[ -~\xa1-\xac\xae-\u024f\u2013\u2026\u2190-\u2199\u2500-\u25fc\u2800-\u28ff]*")


def is_narrow(text: str) -> bool:
    """Return True if every character is known to be one cell wide. This test is much faster than measuring a width."""
    return _NARROW.fullmatch(text) is not None


def length(line: Line) -> int:
    """Return the width of a line in terminal cells."""
    text = "".join([text for text, _ in line])
    return len(text) if is_narrow(text) else cell_len(text)


def wrapped(text: str, width: int, role: Role = "text") -> Lines:
    width = max(width, 1)
    parts = textwrap.wrap(text, width, break_on_hyphens=False)
    # textwrap counts characters, but some characters are two cells wide.
    if not text.isascii():
        parts = [piece for part in parts for piece in chop_cells(part, width)]
    return [[(part, role)] for part in parts]


def flowed(items: Lines, width: int, gap: str = "  ") -> Lines:
    """Place the items side by side, on as many lines as they need."""
    lines: Lines = []
    for item in items:
        if lines and length(lines[-1]) + len(gap) + length(item) <= width:
            lines[-1] += [(gap, "text"), *item]
        else:
            lines.append(list(item))
    return lines


def spaced(*items: Line) -> Line:
    """Join the items that are not empty into one line."""
    line: Line = []
    for item in filter(length, items):
        line += [("  ", "text"), *item]
    return line[1:]


def shortened(text: str, width: int) -> str:
    if cell_len(text) <= width:
        return text
    if width <= 0:
        return ""
    return set_cell_size(text, width - 1).rstrip() + "…"


def in_spans(cells: Iterable[Span]) -> Line:
    """Join each run of cells that have the same role into one span."""
    return [("".join([glyph for glyph, _ in run]), role) for role, run in groupby(cells, itemgetter(1))]


def overwritten(line: Line, column: int, text: Line) -> Line:
    """Return the line with `text` written over it, starting at `column`. Every glyph must be one cell wide."""
    cells: Line = [(glyph, role) for span, role in line for glyph in span]
    new: Line = [(glyph, role) for span, role in text for glyph in span]
    cells += [(" ", "text")] * (column - len(cells))
    cells[column : column + len(new)] = new
    return in_spans(cells)


def centred(lines: Lines, width: int, height: int) -> Lines:
    top_margin = (height - len(lines)) // 2
    placed: Lines = [[] for _ in range(top_margin)]
    for line in lines:
        indent = " " * ((width - length(line)) // 2)
        placed.append([(indent, "text"), *line])
    return placed


def notice(text: str, role: Role, width: int, height: int) -> Lines:
    """Return the words that a panel shows while it has nothing else to show."""
    return centred(wrapped(text, min(width - 2, 60), role), width, height)


def labelled(name: str, value: str, width: int, role: Role = "text") -> Line:
    """Return a line with the name on the left and the value on the right."""
    return [(name + " " * max(width - cell_len(name) - cell_len(value), 1), "dim"), (value, role)]


def bar(share: float, width: int) -> Line:
    share = min(max(share, 0), 1)
    filled = round(share * max(width, 0))
    return [("━" * filled, "good"), ("─" * (width - filled), "axis")]
