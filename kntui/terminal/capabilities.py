"""What the terminal at hand can show."""

import os
from typing import TextIO

from kntui.text.look import Look

ASCII_TERMINALS = ("linux", "vt", "ansi", "cons")
"""Consoles whose fonts lack braille and quadrants, whatever their encoding."""


def _locale_is_utf8() -> bool:
    """Python turns to UTF-8 by itself in the C locale, so the variables are asked and not Python."""
    for variable in ("LC_ALL", "LC_CTYPE", "LANG"):
        if name := os.environ.get(variable):
            return name not in ("C", "POSIX")
    return True


def _has_many_colours(term: str) -> bool:
    if os.environ.get("NO_COLOR"):
        return False
    return "256" in term or "direct" in term or bool(os.environ.get("COLORTERM")) or os.name == "nt"


def detect_look(stream: TextIO, force_ascii: bool = False) -> Look:
    term = os.environ.get("TERM", "")
    encoding = (stream.encoding or "").lower().replace("-", "")
    utf8 = encoding == "utf8" and _locale_is_utf8()
    return Look(
        ascii=force_ascii or not utf8 or term.startswith(ASCII_TERMINALS),
        few_colours=not _has_many_colours(term),
    )
