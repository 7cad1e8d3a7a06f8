"""The errors and warnings that reach the user as one plain message, and the functions that help to word them."""

import difflib
import re
import sys
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from kntui_engine.errors import RunError as RunError

_EMOJI = "[\u2600-\u2bff\ufe0f\U0001f000-\U0001faff]"
_STRAY_JOINER = re.compile(f"(?<!{_EMOJI})\u200d|\u200d(?!{_EMOJI})")
"""A zero-width joiner outside an emoji.

Rich gives the character after such a joiner no width, but a terminal gives it its usual width.
"""


class InputError(ValueError):
    """The error raised when a parameter, a file or an output path cannot be used.

    The message is one line that names the cause and the fix.

    Attributes:
        key: The name of the parameter at fault, or None if no single parameter is at fault.
    """

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(printable(message))
        self.key = key


class FileNote(UserWarning):
    """A warning about a file that was read successfully, but may not mean what the user intended."""


def note(message: str) -> None:
    """Issue the message as a `FileNote` warning."""
    warnings.warn(printable(message), FileNote, stacklevel=3)


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """Yield a list that collects the messages of warnings, which are then not printed."""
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
    """Return the text as one line, with its control characters written as escape sequences.

    The result cannot send commands to a terminal or corrupt a file.
    """
    if text.isprintable():
        return text
    one_line = _STRAY_JOINER.sub("", text.replace("\n", " ").replace("\t", " "))
    return "".join(ascii(character).strip("'") if _is_unsafe(character) else character for character in one_line)


def tell(message: str) -> None:
    """Print a message for the user on standard error."""
    with suppress(OSError):  # The terminal may have been closed.
        print(printable(message).rstrip(), file=sys.stderr, flush=True)


def quoted(value: object) -> str:
    """Return the value in quotes for use in a message, shortened to at most 40 characters."""
    text = str(value).lower() if isinstance(value, bool) else str(value)
    return f"'{text}'" if len(text) <= 40 else f"'{text[:37]}...'"


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """Return a sentence that suggests the closest known word and ends in a space, or "" if no word is close."""
    by_lower_case = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word.lower()[:100], by_lower_case, n=1)
    return f"Did you mean '{by_lower_case[close[0]]}'? " if close else ""


def missing_extra(purpose: str, package: str) -> InputError:
    """Return the error for a missing optional package. The fix that it names works without a source checkout."""
    return InputError(f"{purpose} needs {package}; run: pip install {package} (with pipx: pipx inject kntui {package})")
