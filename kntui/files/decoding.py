"""Reading a file as text. This is the only place where a user's bytes are decoded."""

import re
from pathlib import Path
from typing import NamedTuple

from kntui.errors import InputError
from kntui.files.sources import record_reading

_NOT_ASCII = bytes(range(128, 256))
_DOS_END_OF_FILE = "\x1a"


class TextFile(NamedTuple):
    path: Path
    text: str
    """The content, with Unix line ends."""
    is_whole: bool
    """False if the file was too long, so that `text` is only its beginning."""


def bundled_folder() -> Path:
    """Return the folder of kntui's own presets."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "bundled"
    return installed if installed.is_dir() else package.parent / "presets"


def _decoded(data: bytes, path: Path) -> str:
    if path.is_relative_to(bundled_folder()):  # The presets are UTF-8, so the app starts without the library.
        return data.decode()
    import logging

    from bs4 import UnicodeDammit

    logging.getLogger("bs4.dammit").disabled = True  # Its warnings would be printed over the app's screen.
    return UnicodeDammit(data, user_encodings=["utf-8", "windows-1252"]).unicode_markup or ""


def read_text(path: Path, most_bytes: int) -> TextFile:
    """Read at most `most_bytes` of a file. It is opened only once, because a pipe cannot be read a second time."""
    record_reading(path)
    data = bytearray()
    try:
        with path.open("rb") as file:
            while piece := file.read(min(most_bytes - len(data), 2**20)):
                data += piece
            is_whole = not file.read(1)
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"{path}: cannot read it ({cause}); check the path and its permissions") from None
    # The beginning of a file must not end in the middle of a character.
    text = _decoded(bytes(data if is_whole else data.rstrip(_NOT_ASCII)), path)
    if "\0" in text:
        raise InputError(
            f"{path}: this is not a text file that kntui reads; save text as UTF-8, save a spreadsheet as CSV, "
            "export a GINsim model as SBML-qual, or unpack an archive"
        )
    text = text.lstrip("\N{BYTE ORDER MARK}").rstrip(_DOS_END_OF_FILE)
    if is_whole and not text.strip():
        raise InputError(f"{path}: the file is empty; check the path, or save the file again")
    return TextFile(path, re.sub("\r+\n?", "\n", text), is_whole)
