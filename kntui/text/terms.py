"""The entries of the help, each of which explains one word or number on the screen."""

from typing import NamedTuple

from kntui.text.lines import Lines, wrapped

WORD_WIDTH = 17


class Term(NamedTuple):
    word: str
    """The word as the screen writes it."""
    meaning: str
    """One or two whole sentences."""


class Section(NamedTuple):
    """The terms of one panel, under the panel's title."""

    title: str
    terms: list[Term]


def section_lines(section: Section, width: int) -> Lines:
    """Return the title, and each word with its meaning beside it. A word that is too long gets a line of its own."""
    lines: Lines = [[(section.title, "strong")]]
    for word, meaning in section.terms:
        if len(word) >= WORD_WIDTH:
            lines.append([(word, "accent")])
            word = ""
        for line in wrapped(meaning, width - WORD_WIDTH):
            lines.append([(word.ljust(WORD_WIDTH), "accent"), *line])
            word = ""
    return lines
