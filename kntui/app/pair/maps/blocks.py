"""Drawing sites as solid blocks, and finding the cells of a site.

Values are shown by glyphs, with one colour per line, which keeps a frame down to a few kilobytes.
"""

import numpy as np
from numpy.typing import NDArray

from kntui.app.pair.maps.picture import NO_SITE, SITE_MARK, Viewport
from kntui.text.lines import Lines, Role, Span, in_spans, overwritten
from kntui_engine.arrays import Flags, Integers

QUADRANTS = np.array(list(" ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"))
"""The glyphs for 2 x 2 dots. Bits 0 to 3 of the index are top left, top right, bottom left and bottom right."""


def in_glyphs(glyphs: NDArray[np.str_], role: Role) -> Lines:
    """Convert a grid of glyphs to lines. Viewing a row as one string is much faster than joining its glyphs."""
    rows = np.ascontiguousarray(glyphs).view(f"U{glyphs.shape[1]}")[:, 0]
    return [[(row, role)] for row in rows.tolist()]


def in_dots(lit: Flags, viewport: Viewport, role: Role) -> Lines:
    if viewport.dots == 1:
        return in_glyphs(np.where(lit, "█", " "), role)
    return in_glyphs(QUADRANTS[lit[::2, ::2] + 2 * lit[::2, 1::2] + 4 * lit[1::2, ::2] + 8 * lit[1::2, 1::2]], role)


def unlit(glyph: str, viewport: Viewport) -> Span:
    """Return the look of a site that is 0, where a site that is 1 is drawn with this glyph."""
    return ("·", "dim") if viewport.look.by_glyph else (glyph, "surface")


def in_cells(lit: Flags, sites: Integers, viewport: Viewport, role: Role) -> Lines:
    """Draw a whole cell for each place, which leaves room to show the zeros too."""
    looks: list[Span] = [(" ", role), unlit("█", viewport), ("█", role)]
    return [in_spans(looks[kind] for kind in row) for row in np.where(sites == NO_SITE, 0, 1 + lit).tolist()]


def sites_by_cell(sites: Integers, viewport: Viewport) -> Integers:
    """Return a map's sites, indexed [row of cells, row within the cell, column of cells, column within the cell]."""
    return sites.reshape(viewport.rows, len(sites) // viewport.rows, viewport.columns, -1)


def mark_site(maps: list[Lines], sites: Integers, viewport: Viewport, site: int | None) -> None:
    """Mark the inspected site in the middle of its tile, in each of the maps."""
    if site is None:
        return
    cells = np.argwhere((sites_by_cell(sites, viewport) == site).any(axis=(1, 3)))
    row, column = np.median(cells, axis=0).astype(int).tolist()
    # Some fonts draw the mark wider than a cell, so a space follows it.
    mark = f"{SITE_MARK} "[: viewport.columns - column]
    for lines in maps:
        lines[row] = overwritten(lines[row], column, [(mark, "cursor")])
