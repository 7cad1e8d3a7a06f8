"""The errors that reach a user as one plain message, and the words that go into them."""

import difflib
import unicodedata
from collections.abc import Iterable


class InputError(ValueError):
    """Something the user gave cannot be used. The message names the cause and the fix."""

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(printable(message))
        self.key = key


class RunError(RuntimeError):
    """The input was fine, but the machine, the disk or the cluster let it down."""


def printable(text: str) -> str:
    """One line in which control characters are spelled out, so that they cannot steer a terminal."""
    return "".join(
        ascii(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") or "\u202a" <= c <= "\u202e" else c
        for c in text.replace("\n", " ").replace("\t", " ")
    )


def quoted(value: object) -> str:
    text = str(value).lower() if isinstance(value, bool) else str(value)
    return f"'{text}'" if len(text) <= 40 else f"'{text[:37]}...'"


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence that ends in a space, or nothing."""
    close = difflib.get_close_matches(word.lower()[:100], list(known), n=1)
    return f"Did you mean '{close[0]}'? " if close else ""


def missing_extra(purpose: str, package: str, extra: str) -> InputError:
    return InputError(f'{purpose} needs {package}. In kntui\'s folder, run: pip install ".[{extra}]"')
