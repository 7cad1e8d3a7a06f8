"""Tables and columns of styled lines, which Rich lays out."""

from collections.abc import Sequence
from typing import Literal

from rich.columns import Columns
from rich.console import Console, RenderableType
from rich.style import Style
from rich.table import Column, Table
from rich.text import Text

from kntui.text.lines import Line, Lines, length

GAP = 2


def _text(line: Line) -> Text:
    """Return a line as Rich's text. Rich has no roles, so each role is passed through it as a link."""
    return Text.assemble(*((text, Style(link=role)) for text, role in line))


def _lines(renderable: RenderableType, width: int) -> Lines:
    lines: Lines = []
    for segments in Console(width=max(width, 1), legacy_windows=False).render_lines(renderable, pad=False):
        line: Line = []
        for text, style, _ in segments:
            line.append((text, (style and style.link) or "text"))
        lines.append(line)
    return lines


def table(rows: Sequence[Sequence[Line]], alignments: str, width: int) -> Lines:
    """Lay out rows of cells. `alignments` has a < or a > for each column."""
    sides: dict[str, Literal["left", "right"]] = {"<": "left", ">": "right"}
    grid = Table.grid(*(Column(justify=sides[side], no_wrap=True) for side in alignments), padding=(0, GAP, 0, 0))
    for row in rows:
        grid.add_row(*map(_text, row))
    return _lines(grid, width)


def in_columns(entries: Lines, width: int) -> Lines:
    """Lay out a list in as many columns as fit, to be read downwards."""
    return _lines(Columns(map(_text, entries), padding=(0, GAP), column_first=True), width)


def side_by_side(blocks: list[Lines], width: int) -> Lines:
    """Place blocks of lines from left to right if they fit, and otherwise one below the other."""
    if sum(max(map(length, block)) + 2 * GAP for block in blocks) > width + 2 * GAP:
        return [line for block in blocks for line in block]
    return _lines(Columns([Text("\n").join(map(_text, block)) for block in blocks], padding=(0, 2 * GAP)), width)
