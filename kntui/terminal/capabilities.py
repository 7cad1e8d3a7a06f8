"""What the terminal at hand can show."""

import os
from typing import TextIO

from kntui.text.look import Look

ASCII_TERMINALS = ("linux", "vt", "ansi", "cons")
"""Consoles whose fonts lack braille and quadrants, whatever their encoding."""


def _locale_is_utf8() -> bool:
    """Python turns to UTF-8 by itself in the C locale, so the variables are asked and not Python."""
    name = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_CTYPE", "LANG"))), "UTF-8")
    return name not in ("C", "POSIX")


def detect_look(stream: TextIO, force_ascii: bool = False) -> Look:
    term = os.environ.get("TERM", "")
    utf8 = (stream.encoding or "").lower().replace("-", "") == "utf8" and _locale_is_utf8()
    colourful = "256" in term or "direct" in term or bool(os.environ.get("COLORTERM")) or os.name == "nt"
    return Look(
        ascii=force_ascii or not utf8 or term.startswith(ASCII_TERMINALS),
        few_colours=bool(os.environ.get("NO_COLOR")) or not colourful,
    )
