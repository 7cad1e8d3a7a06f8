"""A diagram of a small network, with its sites round an ellipse and a line from each input to the site reading it."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from rich.cells import cell_len

from kntui.app.pair.panels.inspector import INPUT_LETTERS, SITE_MARK
from kntui.app.pair.reveal import Reveal
from kntui.charts.raster import BRAILLE, PlotPath, rasterize
from kntui.text.lines import Line, Lines, Span, length, overwritten, shortened
from kntui.text.look import Look
from kntui_engine.simulate.pair.inspection import Both, Inspection, WiringSnapshot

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


def _states(values: Both, reveal: Reveal) -> Span:
    shown = values if reveal >= Reveal.COPY else [values.a]
    stands_out = values.differ and reveal >= Reveal.DIFFERENCE
    return "".join("█" if value else "·" for value in shown), "accent" if stands_out else "network"


def _label(site: int, name: str, wiring: WiringSnapshot, inspection: Inspection | None, reveal: Reveal) -> Line:
    """Return a site's marks, name and values. The inspected site also gets its values after the step."""
    marks: Line = []
    after: Line = []
    if inspection:
        inputs = zip(inspection.inputs, INPUT_LETTERS, strict=False)
        marks = [(letter, "input") for source, letter in inputs if source == site]
        if site == inspection.site:
            marks.append((SITE_MARK, "cursor"))
            shows_a_step = wiring.t < inspection.t and reveal >= Reveal.RULE
            after = [("→", "strong"), _states(inspection.values, reveal)] if shows_a_step else []
    return [*(marks or [(" ", "text")]), (name, "strong"), _states(wiring.values[site], reveal), *after, (" ", "text")]


def wiring_diagram(
    wiring: WiringSnapshot,
    names: Sequence[str] | None,
    inspection: Inspection | None,
    look: Look,
    reveal: Reveal,
    width: int,
    height: int,
) -> Lines:
    if width < 4 * LABEL_REACH or height < 3:
        return []
    inspected = inspection.site if inspection else None
    inputs = inspection.inputs if inspection else []
    lines = list(_wires(wiring.inputs, inspected, width, height, look.ascii))
    n = len(wiring.values)
    # The marked labels are drawn last, so that no other label covers them in a crowded diagram.
    for site in sorted(range(n), key=lambda site: (site in inputs, site == inspected)):
        column, row = _place(site, n, width, height)
        label = _label(site, _short(names[site], width) if names else str(site), wiring, inspection, reveal)
        start = min(column - length(label) // 2, width - length(label))
        lines[row] = overwritten(lines[row], max(start, 0), label)
    return lines
