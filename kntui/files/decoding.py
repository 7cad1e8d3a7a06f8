"""Reading a file's bytes and decoding them, in whichever encoding an editor has saved them."""

import codecs
import re
from pathlib import Path

from kntui.errors import InputError
from kntui.files.sources import record_reading

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GREEK_KEY = re.compile(rb"(?m)^[ \t]*[\"']?[\xe7\xe8][\"']?[ \t]*=")
"""A line that sets the key η or θ, in the encoding Windows-1253."""
_DOS_END_OF_FILE = "\x1a"


def read_start(path: Path, most: int) -> bytes:
    """Return the first `most` bytes of the file and up to four more, which show that the file is longer.

    Four bytes hold one character in any of the encodings. The file is opened only once, because a pipe cannot be read a
    second time.
    """
    record_reading(path)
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
    # Mostly ASCII text in UTF-16 has a zero in every other byte, which reveals it without a byte order mark.
    if data.count(0) > len(data) / 4:
        odd_zeros = data[1::2].count(0)
        even_zeros = data[::2].count(0)
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    return "utf-8"


def _best_guess(data: bytes) -> tuple[str, str]:
    """Decode bytes that are not valid UTF-8. Return the text and a description of the encoding that was guessed."""
    text = data.decode(errors="replace")
    unreadable = text.count("\N{REPLACEMENT CHARACTER}")
    not_ascii = sum(not character.isascii() for character in text)
    if not_ascii > 2 * unreadable:
        return text, "UTF-8, less some stray bytes"
    code_page = "Windows-1253" if _GREEK_KEY.search(data) else "Windows-1252"
    return data.removeprefix(codecs.BOM_UTF8).decode(code_page, errors="replace"), code_page


def decode(data: bytes, complete: bool = True) -> tuple[str, str | None]:
    """Return the decoded text with Unix line ends, and the guessed encoding or None if no guess was needed.

    `complete` is False if the data is only the start of a file, and so may end in the middle of a character.
    """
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
    if complete and not text.strip():
        raise InputError("the file is empty; check the path, or save the file again")
    return re.sub("\r+\n?", "\n", text), guess


def remark_on(guess: str | None) -> str:
    """Return the sentence that ends a message about a file whose encoding `decode` had to guess."""
    return f". The file is not UTF-8, and was read as {guess}; if that is wrong, save it as UTF-8" if guess else ""
