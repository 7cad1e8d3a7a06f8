"""Detecting what the terminal can show, and correcting environment variables that describe it wrongly."""

import os
import re
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from kntui.text.look import Look

CONSOLES = re.compile(r"linux|vt\d|ansi|cons\d")
"""The start of TERM for consoles, which have few colours and whose fonts lack braille and quadrant blocks."""
FEW_COLOURS = re.compile(r"^(dumb|sun|wsvt|pcansi|cygwin)|-((8|16|88)?color|mono|m)\b")
"""The other values of TERM that are known to lack 256 colours. SSH passes on TERM, but seldom COLORTERM."""
COERCED_LOCALES = ("C.UTF-8", "C.utf8", "UTF-8")


def _environment_as_started() -> Mapping[str, str]:
    """Return the environment with LC_CTYPE as it was when the process started.

    Python replaces the C locale with a UTF-8 locale by setting LC_CTYPE, which hides the user's real locale.
    """
    environment = dict(os.environ)
    if environment.get("LC_CTYPE") in COERCED_LOCALES:
        try:
            entries = os.fsdecode(Path("/proc/self/environ").read_bytes()).split("\0")
            environment["LC_CTYPE"] = dict(entry.partition("=")[::2] for entry in entries).get("LC_CTYPE", "")
        except OSError:
            # Python turns on its UTF-8 mode whenever it replaces the C locale.
            if sys.flags.utf8_mode:
                del environment["LC_CTYPE"]
    return environment


def _locale_is_utf8() -> bool:
    environment = _environment_as_started()
    for variable in ("LC_ALL", "LC_CTYPE", "LANG"):
        if name := environment.get(variable):
            _, _, encoding = name.lower().replace("-", "").partition(".")
            return name not in ("C", "POSIX") and (not encoding or encoding.startswith("utf8"))
    return True


def _has_many_colours(term: str) -> bool:
    if os.environ.get("NO_COLOR"):
        return False
    return "256" in term or bool(os.environ.get("COLORTERM")) or not (CONSOLES.match(term) or FEW_COLOURS.search(term))


def correct_environment() -> None:
    """Correct the variables that describe another terminal or none, before Rich and Textual read them."""
    # An empty NO_COLOR conventionally counts as unset, but Textual treats it as set.
    if os.environ.get("NO_COLOR") == "":
        del os.environ["NO_COLOR"]
    with suppress(OSError):
        if all(os.get_terminal_size()):
            os.environ.pop("COLUMNS", None)
            os.environ.pop("LINES", None)


def detect_look(stream: TextIO, force_ascii: bool = False) -> Look:
    term = os.environ.get("TERM", "")
    encoding = (stream.encoding or "").lower().replace("-", "")
    utf8 = encoding == "utf8" and _locale_is_utf8()
    return Look(
        ascii=force_ascii or not utf8 or bool(CONSOLES.match(term)),
        few_colours=not _has_many_colours(term),
    )
