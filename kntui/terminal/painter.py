"""The painter, which remembers what the terminal shows and writes only the cells that must change.

Textual would send the whole of every refreshed region. Keeping a copy of the wanted screen avoids that, and also makes
it safe to drop frames: whenever the link has room, a single update brings the terminal up to date.
"""

import operator
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import compress, count, groupby
from typing import NamedTuple

from rich.cells import split_graphemes
from rich.color import Color, ColorSystem
from rich.segment import Segment
from rich.style import Style

from kntui.text.colours import standard_colour
from kntui.text.lines import is_narrow
from kntui.text.look import to_ascii


class Pen(NamedTuple):
    """The style of a cell, as the terminal's SGR (Select Graphic Rendition) codes."""

    attributes: str
    foreground: str
    background: str


class _Row(NamedTuple):
    glyphs: list[str]
    pens: list[Pen]


BLANK = Pen(attributes="", foreground="39", background="49")
UNKNOWN = Pen("?", "?", "?")
ATTRIBUTES = {"bold": "1", "italic": "3", "underline": "4", "reverse": "7"}
RESET_PEN = "\x1b[m"
MOST_PENS = 4096
RUN_OF_CHANGES = re.compile(b"\x01+(?:\x00{1,3}\x01+)*")
"""A run goes on over a few unchanged cells, since writing them again costs about as much as moving the cursor."""


def _cells(text: str) -> list[str]:
    """Split text into one string per cell.

    A wide glyph is followed by an empty string, and an emoji sequence stays whole.
    """
    cells: list[str] = []
    for start, end, width in split_graphemes(text)[0]:
        if width:
            cells += [text[start:end]] + [""] * (width - 1)
    return cells


class Painter:
    def __init__(self, colours: ColorSystem | None, ascii_only: bool) -> None:
        self._colours = colours
        self._ascii = ascii_only
        self._pens: dict[Style | None, Pen] = {None: BLANK}
        self.resize(0, 0)

    def resize(self, width: int, height: int) -> None:
        self.size = (width, height)
        self._wanted = [_Row([" "] * width, [BLANK] * width) for _ in range(height)]
        self.forget()

    def forget(self) -> None:
        """Mark the terminal's content as unknown, so that the next update writes every cell."""
        width, height = self.size
        self._shown = [_Row([" "] * width, [UNKNOWN] * width) for _ in range(height)]
        self.dirty = set(range(height))

    def put(self, x: int, y: int, segments: Iterable[Segment]) -> None:
        width, height = self.size
        if y >= height:
            return
        spans = [(to_ascii(text) if self._ascii else text, style) for text, style, control in segments if not control]
        is_plain = is_narrow("".join([text for text, _ in spans]))
        glyphs, pens = _Row([], [])
        for text, style in spans:
            cells = text if is_plain else _cells(text)
            glyphs += cells
            pens += [self._pens.get(style) or self._new_pen(style)] * len(cells)
        room = max(width - x, 0)
        self._wanted[y].glyphs[x : x + len(glyphs)] = glyphs[:room]
        self._wanted[y].pens[x : x + len(pens)] = pens[:room]
        self.dirty.add(y)

    def difference(self) -> str:
        """Return the output that turns the shown screen into the wanted screen, and record that screen as shown."""
        out: list[str] = []
        pen = UNKNOWN
        for y in sorted(self.dirty):
            wanted = self._wanted[y]
            if wanted != self._shown[y]:
                pen = self._write_row(y, pen, out)
                self._shown[y] = _Row(wanted.glyphs.copy(), wanted.pens.copy())
        self.dirty.clear()
        if not out:
            return ""
        return "".join(out) + RESET_PEN

    def _write_row(self, y: int, pen: Pen, out: list[str]) -> Pen:
        """Append a row's changes to `out`.

        `pen` is the terminal's pen before the changes, and the result is its pen afterwards.
        """
        glyphs, pens = row = self._wanted[y]
        cursor = None
        for start, end in _changed_runs(row, self._shown[y]):
            text = "".join(glyphs[start:end])
            if cursor is None:
                out.append(_move_to(start, y))
            elif start > cursor:
                out.append(f"\x1b[{start - cursor}C")
            if not _looks_same(text, pens[start], pen):
                out.append(_change_of_pen(pen, pens[start]))
                pen = pens[start]
            cursor = end
            while cursor < len(glyphs) and not glyphs[cursor]:
                cursor += 1
            # Terminals disagree on the width of a glyph of several characters, such as an emoji sequence. Its cells are
            # blanked first in case it is drawn narrower, and the cursor's place is unknown afterwards.
            if len(text) > end - start:
                out.append(" " * (cursor - start) + _move_to(start, y))
                cursor = None
            out.append(text)
        return pen

    def _new_pen(self, style: Style | None) -> Pen:
        assert style is not None
        # Styles that carry click metadata never repeat, so the cache would grow without limit.
        if len(self._pens) > MOST_PENS:
            self._pens = {None: BLANK}
        attributes = ";".join(code for name, code in ATTRIBUTES.items() if getattr(style, name))
        if self._colours is None and _marks_selection(style.bgcolor):
            attributes = ATTRIBUTES["reverse"]
        self._pens[style] = Pen(
            attributes,
            self._colour_codes(style.color, foreground=True),
            self._colour_codes(style.bgcolor, foreground=False),
        )
        return self._pens[style]

    def _colour_codes(self, colour: Color | None, foreground: bool) -> str:
        if colour is None or self._colours is None:
            return BLANK.foreground if foreground else BLANK.background
        if self._colours == ColorSystem.STANDARD:
            colour = Color.from_ansi(standard_colour(colour.get_truecolor()))
        return ";".join(colour.downgrade(self._colours).get_ansi_codes(foreground))


def _marks_selection(background: Color | None) -> bool:
    """Return True if the background colour marks a selection, which is the case when it is neither dark nor light."""
    if background is None:
        return False
    brightness = sum(background.get_truecolor()) / 3
    return 60 < brightness < 220


def _changed_runs(wanted: _Row, shown: _Row) -> Iterator[tuple[int, int]]:
    """Yield (start, end) for each run of changed cells that share a pen.

    If the row contains a wide glyph or an emoji sequence, every changed glyph is a run of its own.
    """
    glyphs, pens = wanted
    changed = bytearray(map(operator.ne, glyphs, shown.glyphs))
    if pens != shown.pens:
        for x in compress(count(), map(operator.ne, pens, shown.pens)):
            changed[x] |= not _looks_same(glyphs[x], pens[x], shown.pens[x])
    is_plain = all(glyphs) and len("".join(glyphs)) == len(glyphs)
    if not is_plain:
        _widen_changes(changed, glyphs)
    for run in RUN_OF_CHANGES.finditer(changed):
        start, end = run.span()
        if not is_plain:
            yield from ((x, x + 1) for x in range(start, end) if glyphs[x])
        elif pens[start:end].count(pens[start]) == end - start:
            yield start, end
        else:
            for _, alike in groupby(pens[start:end]):
                length = len(list(alike))
                yield start, start + length
                start += length


def _widen_changes(changed: bytearray, glyphs: list[str]) -> None:
    """Mark the further cells that must be written in a row that has wide glyphs or glyphs of several characters."""
    # A wide glyph is written from its first cell, whichever of its cells has changed.
    for x in range(len(glyphs) - 1, 0, -1):
        if changed[x] and not glyphs[x]:
            changed[x - 1] = 1
    # A terminal may draw a glyph of several characters wider than expected, over the cells that follow it.
    for x, glyph in enumerate(glyphs):
        if changed[x] and len(glyph) > 1:
            changed[x:] = b"\x01" * (len(glyphs) - x)
            break


def _looks_same(text: str, pen: Pen, other: Pen) -> bool:
    if pen == other:
        return True
    # A plain space shows only its background.
    return text.isspace() and pen.background == other.background and not pen.attributes and not other.attributes


def _move_to(x: int, y: int) -> str:
    """Return the output that moves the cursor to column x of row y, both counted from 0."""
    return f"\x1b[{y + 1};{x + 1}H"


@lru_cache(maxsize=MOST_PENS)
def _change_of_pen(old: Pen, new: Pen) -> str:
    if old.attributes != new.attributes:
        # The code 0 clears the old attributes but also the colours, so the whole pen is sent again.
        codes = ["0", *filter(None, new)]
    else:
        codes = [code for code, before in zip(new, old, strict=True) if code != before]
    return f"\x1b[{';'.join(codes)}m"
