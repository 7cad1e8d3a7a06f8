"""Placing blocks of text side by side."""

import math
from itertools import zip_longest

from kntui.text.lines import Line, Lines, length

GAP = 4
FEWEST_LINES_OF_A_COLUMN = 4


def width_of(lines: Lines) -> int:
    return max(map(length, lines), default=0)


def side_by_side(blocks: list[Lines]) -> Lines:
    """Join blocks of lines from left to right, with a gap between them."""
    widths = [width_of(block) for block in blocks]
    lines: Lines = []
    for parts in zip_longest(*blocks):
        line: Line = []
        start = 0
        for part, width in zip(parts, widths, strict=True):
            if part:
                line += [(" " * (start - length(line)), "text"), *part]
            start += width + GAP
        lines.append(line)
    return lines


def in_columns(entries: Lines, width: int) -> Lines:
    """Lay out a list in as many columns as fit, to be read downwards."""
    columns = max((width + GAP) // (width_of(entries) + GAP), 1)
    height = max(math.ceil(len(entries) / columns), FEWEST_LINES_OF_A_COLUMN)
    return side_by_side([entries[start : start + height] for start in range(0, len(entries), height)])
