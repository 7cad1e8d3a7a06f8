"""Any text as ASCII of the same width."""

import unicodedata

from rich.cells import cell_len

_LOOK_ALIKES = {
    "-": "─╌┄–—−▔▁╴╶",
    "=": "━═╸╺",
    "|": "│┃║▏▕▎▊▍▋▌▐┿",
    ":": "┊░",
    "#": "█■▀▄",
    "%": "▓",
    "*": "▒◆•",
    ".": "·…",
    "o": "●○",
    "^": "▲↑",
    "v": "▼↓",
    "<": "←‹",
    ">": "→›▶❯🔎",
    "x": "×",
    "'": "‘’",
    '"': "“”",
}


def _stand_in(glyph: str) -> str:
    for plain, glyphs in _LOOK_ALIKES.items():
        if glyph in glyphs:
            return plain
    if "\u2500" <= glyph <= "\u257f":
        return "+"
    if "\u2580" <= glyph <= "\u259f":
        return "#"
    if "\u2800" <= glyph <= "\u28ff":
        return " " if glyph == "\u2800" else "*"
    letter = unicodedata.normalize("NFKD", glyph)[0]
    return letter if letter.isascii() else "?"


class _Table(dict[int, str]):
    def __missing__(self, code: int) -> str:
        glyph = chr(code)
        self[code] = glyph if glyph.isascii() else _stand_in(glyph).ljust(2)[: cell_len(glyph)]
        return self[code]


_TABLE = _Table()


def to_ascii(text: str) -> str:
    return text if text.isascii() else text.translate(_TABLE)
