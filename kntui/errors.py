"""The errors that reach a user as one plain message, and the words that go into them."""

import difflib
import re
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from kntui_engine.errors import RunError as RunError

_EMOJI = "[\u2600-\u2bff\ufe0f\U0001f000-\U0001faff]"
_STRAY_JOINER = re.compile(f"(?<!{_EMOJI})\u200d|\u200d(?!{_EMOJI})")
"""Outside an emoji, Rich gives the character after it no width, and a terminal does."""


class InputError(ValueError):
    """Something the user gave cannot be used: a parameter, a file, or a place to write to.

    The message is one line that names the cause and the fix.

    Attributes:
        key: The parameter at fault, if it is a single one.
    """

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(printable(message))
        self.key = key


class BadValue(InputError):
    """A parameter cannot take a value. `problem` says why, for a place that already shows the parameter's name."""

    problem: str


class UnknownName(InputError):
    """A word that names no preset or file, and resembles no preset."""


class FileNote(UserWarning):
    """The file was read, and there is something its user should know."""


def note(message: str) -> None:
    warnings.warn(printable(message), FileNote, stacklevel=3)


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """The list takes the notes that would have been warnings."""
    notes: list[str] = []
    with warnings.catch_warnings():
        warnings.simplefilter("always", FileNote)
        warnings.showwarning = lambda message, *_, **__: notes.append(str(message))
        yield notes


def _is_unsafe(character: str) -> bool:
    changes_direction = "\u202a" <= character <= "\u202e" or "\u2066" <= character <= "\u2069"
    forbidden_in_xml = character in "\ufffe\uffff"
    return changes_direction or forbidden_in_xml or unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp")


def printable(text: str) -> str:
    """One line in which control characters are spelled out, so that they cannot steer a terminal or break a file."""
    one_line = _STRAY_JOINER.sub("", text.replace("\n", " ").replace("\t", " "))
    return "".join(ascii(character).strip("'") if _is_unsafe(character) else character for character in one_line)


def quoted(value: object) -> str:
    text = str(value).lower() if isinstance(value, bool) else str(value)
    return f"'{text}'" if len(text) <= 40 else f"'{text[:37]}...'"


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence that ends in a space, or nothing."""
    close = difflib.get_close_matches(word.lower()[:100], list(known), n=1)
    return f"Did you mean '{close[0]}'? " if close else ""


def missing_extra(purpose: str, package: str) -> InputError:
    """The fix must work without a checkout too."""
    return InputError(f"{purpose} needs {package}; run: pip install {package} (with pipx: pipx inject kntui {package})")
