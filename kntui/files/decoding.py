"""Bytes to text, for files as editors really save them."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from kntui.errors import InputError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GREEK_KEY = re.compile(rb"(?m)^[ \t]*[\"']?[\xe7\xe8][\"']?[ \t]*=")  # eta or theta in Windows-1253
_EAST_ASIAN = {"Shift-JIS": "cp932", "Big5": "cp950", "GBK": "gbk"}
_DOS_END_OF_FILE = "\x1a"


def read_start(path: Path, most: int) -> bytes:
    """That many bytes and one more character, which tells that there are more. A pipe can be read only once."""
    data = bytearray()
    try:
        with path.open("rb") as file:
            while piece := file.read(min(most + 4 - len(data), 2**20)):
                data += piece
        return bytes(data)
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"{path}: cannot read it ({cause}); check the path and its permissions") from None


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if data.count(0) > len(data) / 4:  # UTF-16 with no mark: mostly ASCII, so every other byte is zero
        odd_zeros = data[1::2].count(0)
        even_zeros = data[::2].count(0)
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    return "utf-8"


def _best_guess(data: bytes) -> tuple[str, str]:
    """The text of what is not valid UTF-8, and how it was read."""
    text = data.decode(errors="replace")
    unreadable = text.count("\N{REPLACEMENT CHARACTER}")
    not_ascii = sum(not character.isascii() for character in text)
    if not_ascii > 2 * unreadable:
        return text, "UTF-8, less some stray bytes"
    code_page = "Windows-1253" if _GREEK_KEY.search(data) else "Windows-1252"
    return data.removeprefix(codecs.BOM_UTF8).decode(code_page, errors="replace"), code_page


def decode(data: bytes, complete: bool = True) -> tuple[str, str | None]:
    """The text, with plain line ends, and how it was read if that took a guess."""
    encoding = _encoding(data)
    guess = None
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(data, final=complete)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError("this is not a text file, or it is cut short; save it again as UTF-8") from None
        text, guess = _best_guess(data)
    if "\0" in text:
        raise InputError("this is not a text file; give a TOML scenario, a JSON result or a network")
    text = text.lstrip("\N{BYTE ORDER MARK}").rstrip(_DOS_END_OF_FILE)
    return re.sub("\r+\n?", "\n", text), guess


def east_asian_readings(data: bytes) -> Iterator[tuple[str, str]]:
    """For bytes that are not Unicode: each encoding in which they are valid, and their text in it."""
    if decode(data, complete=False)[1]:
        for name, encoding in _EAST_ASIAN.items():
            with suppress(UnicodeDecodeError):
                yield name, data.decode(encoding)
