"""Drawing a heatmap's panel as glyphs, and finding the site that a click or a key selects.

Values are shown by glyphs, with one colour per line, which keeps a frame down to a few kilobytes.
"""

import numpy as np

from kntui.app.pair.maps.picture import (
    AXIS_COLUMNS,
    AXIS_ROWS,
    DIFFERENCE,
    NO_SITE,
    Panel,
    Picture,
    PlotAxes,
    Shade,
    Viewport,
)
from kntui.app.pair.panels.inspector import INPUT_LETTERS, SITE_MARK
from kntui.app.pair.panels.labelled_rows import site_rows
from kntui.text.lines import Lines, Role, overwritten
from kntui.text.look import Look
from kntui_engine.arrays import Flags, Integers, Words
from kntui_engine.simulate.pair.inspection import Inspection

QUADRANTS = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"
"""The glyphs for 2 x 2 dots. Bits 0 to 3 of the index are top left, top right, bottom left and bottom right."""
BRAILLE_GLYPHS = " " + "".join(chr(0x2800 + pattern) for pattern in range(1, 256))
GLYPHS_OF_DOTS = {
    1: (" #", np.array([[1]])),
    2: (QUADRANTS, np.array([[1, 2], [4, 8]])),
    4: (BRAILLE_GLYPHS, np.array([[1, 8], [2, 16], [4, 32], [64, 128]])),
}
"""The glyphs for each number of rows of dots in a cell, and the amount that each dot adds to the glyph's index."""
SHADE_GLYPHS = " ·░▒▓█"
PLAIN_SHADE_GLYPHS = " .:*%#"


def _strings(numbers: Integers, glyphs: str) -> list[str]:
    return ["".join([glyphs[number] for number in row]) for row in numbers.tolist()]


def _dot_rows(dots: Flags, viewport: Viewport) -> list[str]:
    glyphs, weights = GLYPHS_OF_DOTS[len(dots) // viewport.rows]
    by_cell = dots.reshape(viewport.rows, len(weights), viewport.columns, -1)
    return _strings((by_cell * weights[:, None, :]).sum(axis=(1, 3)), glyphs)


def _sites_by_cell(sites: Integers, viewport: Viewport) -> Integers:
    """Return a panel's sites, indexed [row of cells, row within the cell, column of cells, column within the cell]."""
    return sites.reshape(viewport.rows, len(sites) // viewport.rows, viewport.columns, -1)


def cells_of(panel: Panel, viewport: Viewport, site: int, rows: range | None = None) -> list[tuple[int, int]]:
    """Return the row and the column of each cell that shows a site within `rows`, from the middle of its tile outwards.

    Cells that show only this site come before cells that it shares with its neighbours.
    """
    if panel.sites is None:
        return []
    places = (_sites_by_cell(panel.sites, viewport) == site).sum(axis=(1, 3))
    cells = [(row, column) for row, column in np.argwhere(places).tolist() if rows is None or row in rows]
    if not cells:
        return []
    middle_row, middle_column = np.mean(cells, axis=0)
    return sorted(cells, key=lambda cell: (-places[cell], abs(cell[0] - middle_row) + abs(cell[1] - middle_column)))


def _draw_axes(lines: Lines, axes: PlotAxes, viewport: Viewport) -> None:
    """Draw the axes in the margins that a plot leaves free. The vertical axis has its name at the top."""
    rows = viewport.rows - AXIS_ROWS
    width = viewport.columns - AXIS_COLUMNS
    ticks = {0: axes.top, rows // 2: axes.top / 2} if rows >= 5 else {0: axes.top}
    for row in range(rows):
        number, rule = (f"{ticks[row]:.0%}", "┤") if row in ticks else ("", "│")
        lines[row] = overwritten(lines[row], 0, [(number.rjust(AXIS_COLUMNS - 1), "dim"), (rule, "axis")])
    lines[0] = overwritten(lines[0], AXIS_COLUMNS, [(axes.y_name, "text")])
    lines[rows] = [("0%".rjust(AXIS_COLUMNS - 1), "dim"), ("└" + "─" * width, "axis")]
    first, last = axes.x_ends
    room = viewport.columns - len(first) - len(last)
    indent = min(max(room - len(axes.x_name) - 2, 0), AXIS_COLUMNS)
    name = axes.x_name if len(axes.x_name) < room else ""
    lines[rows + 1] = [(" " * indent + first, "dim"), (name.center(room - indent), "text"), (last, "dim")]


def _draw_marks(lines: Lines, panel: Panel, viewport: Viewport, inspection: Inspection, with_inputs: bool) -> None:
    """Mark the inspected site after its step, and its inputs before the step.

    A mark is left out if other marks have taken all the cells of its site.
    """
    marks: list[tuple[int, range | None, str, Role]] = [(inspection.site, panel.after, SITE_MARK, "cursor")]
    if with_inputs and panel.before:
        for site, letter in zip(inspection.inputs, INPUT_LETTERS, strict=False):
            marks.append((site, panel.before, letter, "input"))
    taken = set()
    for site, rows, glyph, role in marks:
        free = [cell for cell in cells_of(panel, viewport, site, rows) if cell not in taken]
        if free:
            row, column = free[0]
            lines[row] = overwritten(lines[row], column, [(glyph, role)])
            taken.add((row, column))


def heatmap(picture: Picture, number: int, look: Look, inspection: Inspection | None = None) -> Lines:
    """Draw the panel `number` of a picture, where `number` is A, B or DIFFERENCE.

    The inspected site is marked in all three panels, and its inputs are marked in A and B.
    """
    panel = picture.panels[number]
    viewport = picture.viewport
    role: Role = "accent" if number == DIFFERENCE else "network"
    if panel.labels is not None:
        return site_rows(panel, inspection, role, viewport.columns)
    rows = []
    if panel.dots is not None:
        rows = _dot_rows(panel.dots, viewport)
    elif panel.shades is not None:
        rows = _strings(panel.shades, PLAIN_SHADE_GLYPHS if look.ascii else SHADE_GLYPHS)
    lines: Lines = [[(row, role)] for row in rows]
    if panel.axes:
        _draw_axes(lines, panel.axes, viewport)
    if inspection:
        _draw_marks(lines, panel, viewport, inspection, with_inputs=number != DIFFERENCE)
    return lines


def is_empty(panel: Panel) -> bool:
    """Return True if the panel shows no lit site, either in the present or in the past."""
    has_dots = panel.dots is not None and panel.dots.any()
    has_shades = panel.shades is not None and panel.shades.max() > Shade.ZERO
    return not (has_dots or has_shades)


def next_differing(differences: Words, start: int) -> int | None:
    """Return the first differing site from `start` onwards, wrapping round to site 0, or None if no site differs.

    `differences` has one bit per site, packed into 64-bit words.
    """
    words = np.flatnonzero(differences)
    for word in np.roll(words, -int(np.searchsorted(words, start // 64)))[:2].tolist():
        bits = int(differences[word])
        sites: list[int] = [64 * word + bit for bit in range(64) if bits >> bit & 1]
        if word != start // 64 or len(words) == 1 or sites[-1] >= start:
            return next((site for site in sites if site >= start), sites[0])
    return None


def site_at(panel: Panel, viewport: Viewport, column: int, row: int, differences: Words) -> int | None:
    """Return the site in a clicked cell, or None. If the cell shows several sites, a differing site is preferred."""
    if panel.sites is None or row not in range(viewport.rows) or column not in range(viewport.columns):
        return None
    in_cell = _sites_by_cell(panel.sites, viewport)[row, :, column]
    sites: list[int] = in_cell[in_cell != NO_SITE].tolist()
    positions = {site: panel.position_of(site) for site in sites}
    differing = [site for site, at in positions.items() if int(differences[at // 64]) >> at % 64 & 1]
    return next(iter(differing + sites), None)
