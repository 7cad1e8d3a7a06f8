"""The painter, which remembers what the terminal shows and writes only the cells that must change.

Textual would send the whole of every refreshed region. Keeping a copy of the wanted screen avoids that, and also makes
it safe to drop frames: whenever the link has room, a single update brings the terminal up to date.
"""

import operator
import re
from collections.abc import Iterable, Iterator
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
JUMP_BYTES = 3
"""The number of bytes up to which writing unchanged cells again is cheaper than moving the cursor over them."""
MOST_PENS = 4096
ONES = re.compile(b"\x01+")


def _cells(text: str) -> list[str]:
    """Split text into one string per cell.

    A wide glyph is followed by an empty string, and an emoji sequence stays whole.
    """
    if is_narrow(text):
        return list(text)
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
        self.size = (0, 0)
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
        glyphs, pens = self._wanted[y]
        for text, style, control in segments:
            if control:
                continue
            if self._ascii:
                text = to_ascii(text)
            room = max(width - x, 0)
            cells = _cells(text)[:room]
            pen = self._pens.get(style) or self._new_pen(style)
            end = x + len(cells)
            glyphs[x:end] = cells
            pens[x:end] = [pen] * len(cells)
            x = end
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
                out.append(f"\x1b[{y + 1};{start + 1}H")  # This code moves the cursor to a row and a column.
            elif start > cursor:
                out.append(_move_over(glyphs[cursor:start], pens[cursor:start], pen))
            if not _looks_same(text, pens[start], pen):
                out.append(_change_of_pen(pen, pens[start]))
                pen = pens[start]
            out.append(text)
            is_wide = end < len(glyphs) and not glyphs[end]
            cursor = end + 1 if is_wide else end
            # Terminals disagree on how far an emoji sequence moves the cursor.
            if len(text) > end - start:
                cursor = None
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
    for run in ONES.finditer(changed):
        start, end = run.span()
        if not is_plain:
            yield from ((x, x + 1) for x in range(start, end) if glyphs[x])
            continue
        for _, alike in groupby(pens[start:end]):
            length = len(list(alike))
            yield start, start + length
            start += length


def _looks_same(text: str, pen: Pen, other: Pen) -> bool:
    if pen == other:
        return True
    # A plain space shows only its background.
    return text.isspace() and pen.background == other.background and not pen.attributes and not other.attributes


def _move_over(glyphs: list[str], pens: list[Pen], pen: Pen) -> str:
    """Return the output that moves the cursor past unchanged cells."""
    text = "".join(glyphs)
    if len(text.encode()) <= JUMP_BYTES and pens.count(pen) == len(pens):
        return text
    return f"\x1b[{len(glyphs)}C"


def _change_of_pen(old: Pen, new: Pen) -> str:
    if old.attributes != new.attributes:
        # The code 0 clears the old attributes but also the colours, so the whole pen is sent again.
        codes = ["0", *filter(None, new)]
    else:
        codes = [code for code, before in zip(new, old, strict=True) if code != before]
    return f"\x1b[{';'.join(codes)}m"
