"""The entries of the help, each of which explains one word or number on the screen."""

from typing import NamedTuple


class Term(NamedTuple):
    word: str
    """The word as the screen writes it."""
    meaning: str
    """One or two whole sentences."""


class Section(NamedTuple):
    """The terms of one panel, under the panel's title."""

    title: str
    terms: list[Term]
