"""Drawing a heatmap's panel as glyphs, and finding the site that a click or a key selects.

Values are shown by glyphs, with one colour per line, which keeps a frame down to a few kilobytes.
"""

from itertools import groupby

import numpy as np

from kntui.text.lines import Line, Lines, Role, overwritten
from kntui.text.look import Look
from kntui.views.inspector import INPUT_LETTERS, SITE_MARK
from kntui.views.labelled_rows import labelled_rows
from kntui_engine.arrays import Flags, Integers, Words
from kntui_engine.models.model import Model
from kntui_engine.watching.heatmaps.picture import DIFFERENCE, NO_SITE, Panel, Picture, Shade
from kntui_engine.watching.inspection import Inspection

QUADRANTS = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"
"""The glyphs for 2 x 2 dots. Bits 0 to 3 of the index are top left, top right, bottom left and bottom right."""
SHADE_GLYPHS = " ·:░▒▓██"
PLAIN_SHADE_GLYPHS = " .:+*%##"


def _strings(numbers: Integers, glyphs: str) -> list[str]:
    return ["".join(row) for row in np.array(list(glyphs))[numbers].tolist()]


def _dot_rows(dots: Flags, side: int) -> list[str]:
    on = dots.astype(np.int64)
    if side == 1:
        return _strings(on, " #")
    upper = on[::2, ::2] + 2 * on[::2, 1::2]
    lower = on[1::2, ::2] + 2 * on[1::2, 1::2]
    return _strings(upper + 4 * lower, QUADRANTS)


def _shaded_line(text: str, shades: Integers, role: Role) -> Line:
    runs = groupby(zip(text, (shades == Shade.FROZEN).tolist(), strict=True), lambda cell: cell[1])
    return [("".join(glyph for glyph, _ in run), "core" if frozen else role) for frozen, run in runs]


def cell_of(panel: Panel, dots: int, site: int, steps_ago: int = 0) -> tuple[int, int] | None:
    """Return the row and the column at which a panel shows a site, or None if the site is not shown."""
    if panel.sites is None:
        return None
    rows, columns = np.nonzero((panel.sites != NO_SITE) & (panel.sites <= site) & (site < panel.sites + panel.span))
    if not len(rows):
        return None
    same_tile = panel.sites[rows, columns] == panel.sites[rows[-1], columns[-1]]
    row = int(np.median(rows[same_tile])) // dots
    if panel.newest_row is not None:
        row = max(panel.newest_row // dots - steps_ago, 0)
    return row, int(np.median(columns[same_tile])) // dots


def heatmap(picture: Picture, number: int, model: Model, look: Look, inspection: Inspection | None = None) -> Lines:
    """Draw the panel `number` of a picture, where `number` is A, B or DIFFERENCE.

    The inspected site is marked in all three panels, and its inputs are marked in A and B.
    """
    panel = picture.panels[number]
    role: Role = "accent" if number == DIFFERENCE else "network"
    if panel.labels is not None:
        return labelled_rows(panel, model, inspection, role, picture.viewport.columns)
    lines: Lines = []
    if panel.dots is not None:
        lines += [[(row, role)] for row in _dot_rows(panel.dots, picture.viewport.dots)]
    if panel.shades is not None:
        rows = _strings(panel.shades, PLAIN_SHADE_GLYPHS if look.ascii else SHADE_GLYPHS)
        lines += [_shaded_line(text, shades, role) for text, shades in zip(rows, panel.shades, strict=True)]
    if inspection is None:
        return lines

    marks: list[tuple[int, int, str, Role]] = []
    if number != DIFFERENCE:
        marks += [(site, 1, letter, "input") for site, letter in zip(inspection.inputs, INPUT_LETTERS, strict=False)]
    marks.append((inspection.site, 0, SITE_MARK, "cursor"))
    taken = set()
    for site, steps_ago, glyph, mark_role in reversed(marks):
        row, column = cell_of(panel, picture.viewport.dots, site, steps_ago) or (len(lines), 0)
        # Neighbouring sites can share a cell, so the second mark moves one column to the left.
        if (row, column) in taken:
            column -= 1
        if row < len(lines) and column >= 0 and (row, column) not in taken:
            lines[row] = overwritten(lines[row], column, [(glyph, mark_role)])
            taken.add((row, column))
    return lines


def is_empty(panel: Panel) -> bool:
    """Return True if the panel shows no lit site, either in the present or in the past."""
    has_dots = panel.dots is not None and panel.dots.any()
    shades = np.zeros(1) if panel.shades is None else panel.shades
    # A tiled panel draws the value 0 with the shade TRACE.
    is_tiled = panel.span == 1 and panel.window is None and panel.sites_per_row > 1
    return not (has_dots or shades.max() > (Shade.TRACE if is_tiled else Shade.BLANK))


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


def site_at(panel: Panel, dots: int, column: int, row: int, differences: Words) -> int | None:
    """Return the site in a clicked cell, or None. If the cell shows several sites, a differing site is preferred."""
    if panel.sites is None or min(row, column) < 0:
        return None
    in_cell = panel.sites[row * dots : (row + 1) * dots, column * dots : (column + 1) * dots]
    firsts = [site for site in in_cell.ravel().tolist() if site != NO_SITE]
    for first in firsts:
        differing = next_differing(differences, first)
        if differing is not None and first <= differing < first + panel.span:
            return differing
    return firsts[0] if firsts else None
