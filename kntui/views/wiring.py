"""A diagram of a small network, with its sites round an ellipse and a line from each input to the site reading it."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from rich.cells import cell_len

from kntui.charts.raster import BRAILLE, PlotPath, rasterize
from kntui.text.lines import Line, Lines, Role, length, overwritten, shortened
from kntui.text.look import Look
from kntui.views.inspector import INPUT_LETTERS, SITE_MARK
from kntui_engine.watching.inspection import Both, WiringSnapshot

ARROWS = "→↗↑↖←↙↓↘"
LONGEST_NAME = 8
LABEL_REACH = 3
"""The number of cells that a label takes on either side of its site."""


def _place(site: int, n: int, width: int, height: int) -> tuple[int, int]:
    """Return a site's column, and its row from the top. Site 0 is on the left, and the others follow clockwise."""
    angle = 2 * math.pi * site / n
    half_width = min((width - 1) / 2 - LABEL_REACH, 3 * height)
    column = (width - 1) / 2 - half_width * math.cos(angle)
    row = (height - 1) / 2 * (1 - math.sin(angle))
    return round(column), math.floor(row + 0.5)


@lru_cache(maxsize=4)
def _wires(inputs: tuple[tuple[int, ...], ...], inspected: int | None, width: int, height: int, plain: bool) -> Lines:
    """Draw a line from each input to its site. The inspected site's lines are drawn last, brightly and with arrows."""
    places = [_place(site, len(inputs), width, height) for site in range(len(inputs))]
    paths = []
    arrows = []
    for site in sorted(range(len(inputs)), key=lambda site: site == inspected):
        for source in set(inputs[site]) - {site}:
            columns, rows = np.transpose([places[source], places[site]])
            x, y = columns + 0.5, height - rows - 0.5
            if site != inspected:
                paths.append(PlotPath(x, y, "." if plain else BRAILLE, "axis", joined=True))
                continue
            paths.append(PlotPath(x, y, BRAILLE, "mark", joined=True))
            # The factor 2 is needed because a cell is twice as tall as it is wide.
            eighths = math.atan2(2 * (y[1] - y[0]), x[1] - x[0]) / (math.pi / 4)
            arrows.append(PlotPath(x.mean(keepdims=True), y.mean(keepdims=True), ARROWS[round(eighths) % 8], "key"))
    return [list(row) for row in rasterize(paths + arrows, width, height)]


def _short(name: str, width: int) -> str:
    """Shorten a site's name for its label, and replace every glyph that is not one cell wide with a question mark."""
    return shortened(
        "".join(glyph if cell_len(glyph) == 1 else "?" for glyph in name), min(width // 8 + 1, LONGEST_NAME)
    )


def _label(name: str, values: Both, mark: Line) -> Line:
    role: Role = "accent" if values.differ else "network"
    states = "".join("█" if value else "·" for value in values)
    return [*(mark or [(" ", "text")]), (name, "strong"), (states, role), (" ", "text")]


def wiring_diagram(
    wiring: WiringSnapshot, names: Sequence[str] | None, inspected: int | None, look: Look, width: int, height: int
) -> Lines:
    if width < 4 * LABEL_REACH or height < 3:
        return []
    lines = list(_wires(wiring.inputs, inspected, width, height, look.ascii))
    marks: dict[int, Line] = {}
    if inspected is not None:
        marks = {
            site: [(letter, "input")] for site, letter in zip(wiring.inputs[inspected], INPUT_LETTERS, strict=False)
        }
        marks[inspected] = [(SITE_MARK, "cursor")]
    for site, values in enumerate(wiring.values):
        column, row = _place(site, len(wiring.values), width, height)
        label = _label(_short(names[site], width) if names else str(site), values, marks.get(site, []))
        start = min(column - length(label) // 2, width - length(label))
        lines[row] = overwritten(lines[row], max(start, 0), label)
    return lines
