"""Remembers what the terminal shows, and writes only the cells that should change.

Textual sends a refreshed region whole. Keeping the wanted screen here instead also makes dropping frames
safe: whenever the link has room, one difference brings the terminal up to date.
"""

from collections.abc import Iterable

from rich.cells import cell_len, get_character_cell_size
from rich.color import Color, ColorSystem
from rich.segment import Segment
from rich.style import Style

from kntui.text.ascii import to_ascii
from kntui.text.colours import standard_colour

Pen = tuple[str, str, str]
"""SGR codes: attributes, foreground, background."""
BLANK: Pen = ("", "39", "49")
UNKNOWN: Pen = ("?", "?", "?")
ATTRIBUTES = {"bold": "1", "italic": "3", "underline": "4", "reverse": "7"}
SKIP_COST = 3  # unchanged cells that are cheaper to write again than to jump over


def _cells(text: str) -> list[str]:
    """One string a cell: a wide glyph is followed by an empty one, and a combining mark joins its letter."""
    if text.isascii() or (cell_len(text) == len(text) and max(text) < "\u2e80"):
        return list(text)
    cells: list[str] = []
    for glyph in text:
        if width := get_character_cell_size(glyph):
            cells += [glyph, ""][:width]
        elif cells:
            cells[-1 if cells[-1] else -2] += glyph
    return cells


class Painter:
    def __init__(self, colours: ColorSystem | None, ascii_only: bool) -> None:
        self._colours, self._ascii = colours, ascii_only
        self._pens: dict[Style | None, Pen] = {None: BLANK}
        self.size = (0, 0)
        self.resize(0, 0)

    def resize(self, width: int, height: int) -> None:
        self.size = (width, height)
        self._wanted = [([" "] * width, [BLANK] * width) for _ in range(height)]
        self.forget()

    def forget(self) -> None:
        """The terminal's content is no longer known."""
        width, height = self.size
        self._shown = [([" "] * width, [UNKNOWN] * width) for _ in range(height)]
        self.dirty = set(range(height))

    def put(self, x: int, y: int, segments: Iterable[Segment]) -> None:
        if y >= self.size[1]:
            return
        glyphs, pens = self._wanted[y]
        for text, style, control in segments:
            if not control:
                cells = _cells(to_ascii(text) if self._ascii else text)[: max(self.size[0] - x, 0)]
                glyphs[x : x + len(cells)] = cells
                pens[x : x + len(cells)] = [self._pens.get(style) or self._new_pen(style)] * len(cells)
                x += len(cells)
        self.dirty.add(y)

    def difference(self) -> str:
        """What turns the shown screen into the wanted one, which then counts as shown."""
        out: list[str] = []
        pen = UNKNOWN
        for y in sorted(self.dirty):
            (glyphs, pens), (old_glyphs, old_pens) = self._wanted[y], self._shown[y]
            if glyphs == old_glyphs and pens == old_pens:
                continue
            cursor = -1
            for x, glyph in enumerate(glyphs):
                if not glyph or (glyph == old_glyphs[x] and _looks_same(glyph, pens[x], old_pens[x])):
                    continue
                if cursor < 0:
                    out.append(f"\x1b[{y + 1};{x + 1}H")
                elif x > cursor:
                    between = "".join(glyphs[cursor:x])
                    cheap = len(between.encode()) <= SKIP_COST and all(other == pen for other in pens[cursor:x])
                    out.append(between if cheap else f"\x1b[{x - cursor}C")
                if not _looks_same(glyph, pens[x], pen):
                    out.append(_change_of_pen(pen, pens[x]))
                    pen = pens[x]
                out.append(glyph)
                cursor = x + (2 if glyphs[x + 1 : x + 2] == [""] else 1)
            self._shown[y] = (glyphs.copy(), pens.copy())
        self.dirty.clear()
        return "".join(out) + "\x1b[m" if out else ""

    def _new_pen(self, style: Style | None) -> Pen:
        def codes(colour: Color | None, foreground: bool) -> str:
            if colour is None or self._colours is None:
                return BLANK[1 if foreground else 2]
            if self._colours == ColorSystem.STANDARD:
                colour = Color.from_ansi(standard_colour(colour.get_truecolor()))
            return ";".join(colour.downgrade(self._colours).get_ansi_codes(foreground))

        assert style is not None
        if len(self._pens) > 4096:  # styles that carry click metadata never repeat
            self._pens = {None: BLANK}
        attributes = ";".join(code for name, code in ATTRIBUTES.items() if getattr(style, name))
        if self._colours is None and style.bgcolor and 60 < sum(style.bgcolor.get_truecolor()) / 3 < 220:
            attributes = ATTRIBUTES["reverse"]  # a background that is neither dark nor light marks a selection
        self._pens[style] = (attributes, codes(style.color, True), codes(style.bgcolor, False))
        return self._pens[style]


def _looks_same(glyph: str, pen: Pen, other: Pen) -> bool:
    return pen == other or (glyph == " " and pen[2] == other[2] and pen[0] == other[0] == "")


def _change_of_pen(old: Pen, new: Pen) -> str:
    if old[0] != new[0]:
        return f"\x1b[{';'.join(filter(None, ('0', *new)))}m"
    return f"\x1b[{';'.join(code for code, before in zip(new, old, strict=True) if code != before)}m"
