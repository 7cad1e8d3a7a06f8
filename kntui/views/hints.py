"""Keys and what they do, as a footer or as a table."""

import math
from typing import NamedTuple

from kntui.text.lines import Line, Lines, flowed

ALWAYS_KEPT = 2
KEY_WIDTH = 8


class Hint(NamedTuple):
    keys: str
    word: str


def footer(hints: list[Hint], width: int) -> Line:
    """As many hints as fit, in order, and always the last two."""
    items: Lines = [[(hint.keys, "key"), (" " + hint.word, "dim")] for hint in hints]
    while len(flowed(items, width - 1)) > 1 and len(items) > ALWAYS_KEPT:
        del items[-ALWAYS_KEPT - 1]
    return [(" ", "dim"), *flowed(items, width - 1)[0]]


def hint_table(hints: list[Hint], width: int) -> Lines:
    """In columns, which are read downwards."""
    columns = min(max(width // 24, 1), 4)
    rows = math.ceil(len(hints) / columns)
    lines: Lines = [[] for _ in range(rows)]
    for number, hint in enumerate(hints):
        word = hint.word.ljust(width // columns - KEY_WIDTH)
        lines[number % rows] += [(hint.keys.ljust(KEY_WIDTH), "key"), (word, "text")]
    return lines
