"""Bytes to text, for files as editors really save them."""

import codecs
import re

from kntui.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GREEK_KEY = re.compile(rb"(?m)^[ \t]*[\"']?[\xe7\xe8][\"']?[ \t]*=")  # eta or theta in Windows-1253


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data.count(0) > len(data) / 4:  # UTF-16 with no mark: mostly ASCII, so every other byte is zero
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    return "utf-8"


def decode(data: bytes, complete: bool = True) -> tuple[str, str | None]:
    """The text, with plain line ends, and how it was read if that took a guess."""
    encoding, guess = _encoding(data), None
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(data, final=complete)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError("this is not a text file, or it is cut short; save it again as UTF-8") from None
        text = data.decode(errors="replace")
        guess, lost = "UTF-8, less some stray bytes", text.count("\ufffd")
        if sum(not character.isascii() for character in text) <= 2 * lost:
            guess = "Windows-1253" if _GREEK_KEY.search(data) else "Windows-1252"
            text = data.removeprefix(codecs.BOM_UTF8).decode(guess, errors="replace")
    if "\0" in text:
        raise InputError("this is not a text file; give a TOML scenario or a JSON result")
    return re.sub("\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a")), guess
