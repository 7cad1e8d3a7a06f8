"""The space-time view, in which the sites run across and time runs down."""

from dataclasses import replace

import numpy as np

from kntui.app.pair.maps.layout import window, window_captions
from kntui.app.pair.maps.picture import DIFFERENCE, NO_SITE, A, B, Panel, Shade, View, Viewport
from kntui.app.pair.maps.source import Source
from kntui_engine.arrays import Flags, Integers
from kntui_engine.simulate.pair.trail import bits_at


def _dots(trail: Source, sites: Integers, height: int) -> Flags:
    """Return the recent values of the sites, indexed [A, B or difference; row; column]. The last row is the present."""
    recent = trail.recent(height)
    shown = sites[sites != NO_SITE]
    first_word, last_word = shown[0] // 64, shown[-1] // 64
    words = np.stack([step[:, first_word : last_word + 1] for step in recent], axis=1)
    dots = np.zeros((3, height, len(sites)), bool)
    dots[:, -len(recent) :, sites != NO_SITE] = bits_at(words, shown - 64 * first_word)
    return dots


def _columns(trail: Source, viewport: Viewport, width: int, wide_in_a_window: int) -> tuple[Integers, range | None]:
    """Return the site in each of `width` columns, and the window if not all sites fit."""
    shown = range(trail.n)
    if trail.n > width:
        shown = window(trail, viewport, max(width // wide_in_a_window, 1))
    wide = width // len(shown)
    sites = shown.start + (np.arange(width) - (width - wide * len(shown)) // 2) // wide
    sites[(sites < shown.start) | (sites >= shown.stop)] = NO_SITE
    return sites, shown if len(shown) < trail.n else None


class SpaceTime(View):
    title = "space-time"

    def panels(self, trail: Source, viewport: Viewport) -> list[Panel]:
        panels = self._in_dots(trail, viewport) if viewport.inspected is None else self._in_cells(trail, viewport)
        legend = ["sites across, time down", "time runs down"]
        shown = panels[A].window
        captions = {
            A: window_captions(shown, trail.n, "lit is 1") if shown else legend,
            B: legend,
            DIFFERENCE: ["lit where A and B differ", "lit if they differ", "lit: differs"],
        }
        return [replace(panel, captions=captions[number]) for number, panel in enumerate(panels)]

    def _in_dots(self, trail: Source, viewport: Viewport) -> list[Panel]:
        sites, shown = _columns(trail, viewport, viewport.width, 1)
        every_row = np.tile(sites, (viewport.height, 1))
        return [Panel([], dots, sites=every_row, window=shown) for dots in _dots(trail, sites, viewport.height)]

    def _in_cells(self, trail: Source, viewport: Viewport) -> list[Panel]:
        """Give each step a whole row of cells, so that each of the inspector's marks lies on one site at one time."""
        rows = viewport.rows
        sites, shown = _columns(trail, viewport, viewport.columns, 2)
        remembered = len(trail.recent(rows))
        shades = np.where(_dots(trail, sites, rows), Shade.SOLID, Shade.ZERO)
        shades[:, :, sites == NO_SITE] = Shade.BLANK
        shades[:, : rows - remembered] = Shade.BLANK
        before = range(rows - 2, rows - 1) if remembered > 1 else None
        panel = Panel([], sites=np.tile(sites, (rows, 1)), window=shown, before=before, after=range(rows - 1, rows))
        return [replace(panel, shades=shades[number]) for number in (A, B, DIFFERENCE)]
