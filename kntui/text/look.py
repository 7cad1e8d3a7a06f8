"""A terminal's display limits, and the conversion of any text to ASCII of the same width."""

import unicodedata
from dataclasses import dataclass

from rich.cells import cell_len, split_graphemes

JOINERS = {"\u200d", "\ufe0f"}
"""The characters that form an emoji sequence, whose width is not the sum of its characters' widths."""

_LOOK_ALIKES = {
    "-": "─╌┄–—−▔╴╶⠉⠒⠤⣀",
    "_": "▁▂▃",
    "=": "━═╸╺",
    "|": "│┃║▏▕▎▊▍▋▌▐┿",
    ":": "┊░⡇⢸",
    "#": "█■▀▄",
    "%": "▓",
    "*": "▒◆•",
    ".": "·…□",
    "o": "●○",
    "^": "▲↑↗↖",
    "v": "▼↓↘↙",
    "<": "←‹◀◂",
    ">": "→›▶▸❯🔎",
    "x": "×",
    "'": "‘’",
    '"': "“”",
}


@dataclass(frozen=True)
class Look:
    """The display limits of a terminal, which may show only ASCII or only a few colours."""

    ascii: bool = False
    few_colours: bool = False

    @property
    def by_glyph(self) -> bool:
        """True if things must be told apart by their glyphs instead of by their colours."""
        return self.ascii or self.few_colours


def _stand_in(glyph: str) -> str:
    """Return the ASCII character that best resembles a glyph, or a question mark if none does."""
    for plain, glyphs in _LOOK_ALIKES.items():
        if glyph in glyphs:
            return plain
    if "\u2500" <= glyph <= "\u257f":  # These are the box-drawing characters.
        return "+"
    if "\u2580" <= glyph <= "\u259f":  # These are the block characters.
        return "#"
    if glyph == "\u2800":  # This is the braille pattern with no dots.
        return " "
    if "\u2801" <= glyph <= "\u28ff":  # These are the other braille patterns.
        return "*"
    # Decomposing the glyph separates a letter from its accent.
    letter = unicodedata.normalize("NFKD", glyph)[0]
    return letter if letter.isascii() else "?"


class _TranslationTable(dict[int, str]):
    """A table for str.translate that computes each glyph's replacement the first time that it is needed."""

    def __missing__(self, code: int) -> str:
        glyph = chr(code)
        width = cell_len(glyph)  # A glyph is 0, 1 or 2 cells wide.
        self[code] = _stand_in(glyph).ljust(width)[:width]
        return self[code]


_TABLE = _TranslationTable({code: chr(code) for code in range(128)})


def to_ascii(text: str) -> str:
    """Return the text in ASCII, with the same width in cells."""
    if text.isascii():
        return text
    if JOINERS.isdisjoint(text):
        return text.translate(_TABLE)
    glyphs, _ = split_graphemes(text)
    return "".join(_TABLE[ord(text[start])].ljust(width)[:width] for start, _, width in glyphs)
