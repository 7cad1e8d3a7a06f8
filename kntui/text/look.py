"""What a terminal can show, and the ASCII stand-ins for a terminal that cannot show Unicode."""

import unicodedata
from dataclasses import dataclass

from rich.cells import cell_len, split_graphemes

JOINERS = {"\u200d", "\ufe0f"}
"""They make an emoji sequence, whose width is not the sum of its characters' widths."""

_LOOK_ALIKES = {
    "-": "─╌┄–—−▔▁╴╶",
    "=": "━═╸╺",
    "|": "│┃║▏▕▎▊▍▋▌▐┿",
    ":": "┊░",
    "#": "█■▀▄",
    "%": "▓",
    "*": "▒◆•",
    ".": "·…□",
    "o": "●○",
    "^": "▲↑↗↖",
    "v": "▼↓↘↙",
    "<": "←‹◀",
    ">": "→›▶❯🔎",
    "x": "×",
    "'": "‘’",
    '"': "“”",
}


@dataclass(frozen=True)
class Look:
    ascii: bool = False
    few_colours: bool = False

    @property
    def by_glyph(self) -> bool:
        """Whether things must be told apart by their glyphs, and not by colour."""
        return self.ascii or self.few_colours


def _stand_in(glyph: str) -> str:
    for plain, glyphs in _LOOK_ALIKES.items():
        if glyph in glyphs:
            return plain
    if "\u2500" <= glyph <= "\u257f":  # box drawing
        return "+"
    if "\u2580" <= glyph <= "\u259f":  # blocks
        return "#"
    if glyph == "\u2800":  # braille with no dots
        return " "
    if "\u2801" <= glyph <= "\u28ff":  # braille
        return "*"
    letter = unicodedata.normalize("NFKD", glyph)[0]  # without its accent
    return letter if letter.isascii() else "?"


class _TranslationTable(dict[int, str]):
    """For str.translate, filled in as glyphs turn up."""

    def __missing__(self, code: int) -> str:
        glyph = chr(code)
        if glyph.isascii():
            self[code] = glyph
        else:
            width = cell_len(glyph)  # 0, 1 or 2
            self[code] = _stand_in(glyph).ljust(width)[:width]
        return self[code]


_TABLE = _TranslationTable()


def to_ascii(text: str) -> str:
    if text.isascii():
        return text
    if JOINERS.isdisjoint(text):
        return text.translate(_TABLE)
    glyphs, _ = split_graphemes(text)
    return "".join(_TABLE[ord(text[start])].ljust(width)[:width] for start, _, width in glyphs)
