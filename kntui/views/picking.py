"""Which site the user means."""

import numpy as np

from kntui_engine.arrays import Words
from kntui_engine.watching.heatmaps.picture import NO_SITE, Panel


def next_differing(differences: Words, start: int) -> int | None:
    """The first differing site from `start` on, going round to site 0 after the last."""
    words = np.flatnonzero(differences)
    for word in np.roll(words, -int(np.searchsorted(words, start // 64)))[:2].tolist():
        bits = int(differences[word])
        sites: list[int] = [64 * word + bit for bit in range(64) if bits >> bit & 1]
        if word != start // 64 or len(words) == 1 or sites[-1] >= start:
            return next((site for site in sites if site >= start), sites[0])
    return None


def site_at(panel: Panel, dots: int, column: int, row: int, differences: Words) -> int | None:
    """The site in a cell that was clicked. Of several, one that differs."""
    if panel.sites is None or min(row, column) < 0:
        return None
    in_cell = panel.sites[row * dots : (row + 1) * dots, column * dots : (column + 1) * dots]
    firsts = [site for site in in_cell.ravel().tolist() if site != NO_SITE]
    for first in firsts:
        differing = next_differing(differences, first)
        if differing is not None and first <= differing < first + panel.span:
            return differing
    return firsts[0] if firsts else None
