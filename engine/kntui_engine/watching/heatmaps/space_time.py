"""The space-time view, in which the sites run across and time runs down."""

from dataclasses import replace

import numpy as np

from kntui_engine.arrays import Flags, Integers
from kntui_engine.watching.heatmaps.layout import window, window_captions
from kntui_engine.watching.heatmaps.picture import DIFFERENCE, NO_SITE, Panel, View, Viewport
from kntui_engine.watching.heatmaps.shading import shades_of
from kntui_engine.watching.heatmaps.trail import Trail, bits_at


def _dots(trail: Trail, sites: Integers, height: int) -> Flags:
    """Return the recent values of the sites, indexed [A, B or difference; row; column]. The last row is the present."""
    recent = trail.recent(height)
    shown = sites[sites != NO_SITE]
    first_word, last_word = shown[0] // 64, shown[-1] // 64
    words = np.stack([step[:, first_word : last_word + 1] for step in recent], axis=1)
    dots = np.zeros((3, height, len(sites)), bool)
    dots[:, -len(recent) :, sites != NO_SITE] = bits_at(words, shown - 64 * first_word)
    return dots


class SpaceTime(View):
    title = "space-time"

    def panels(self, trail: Trail, viewport: Viewport) -> list[Panel]:
        if trail.n <= viewport.width:
            return self._all_sites(trail, viewport)
        return self._window(trail, viewport)

    def _all_sites(self, trail: Trail, viewport: Viewport) -> list[Panel]:
        wide = viewport.width // trail.n
        sites = (np.arange(viewport.width) - (viewport.width - wide * trail.n) // 2) // wide
        sites[(sites < 0) | (sites >= trail.n)] = NO_SITE
        every_row = np.tile(sites, (viewport.height, 1))
        captions = ["sites across, time down", "time runs down"]
        return [
            Panel(captions, dots, sites=every_row, newest_row=viewport.height - 1)
            for dots in _dots(trail, sites, viewport.height)
        ]

    def _window(self, trail: Trail, viewport: Viewport) -> list[Panel]:
        """Draw a window of single sites, because binning the sites would blur the patterns.

        The panel of the difference has one more row, of shades, which covers all the sites.
        """
        shown = window(trail, viewport, viewport.width)
        sites = np.arange(shown.start, shown.stop)
        height = viewport.height - viewport.dots
        every_row = np.tile(sites, (viewport.height, 1))
        every_row[height:] = NO_SITE
        captions = window_captions(shown, trail.n, "time down")
        past = _dots(trail, sites, max(height, 1))[:, :height]
        panels = [Panel(captions, dots, sites=every_row, window=shown, newest_row=height - 1) for dots in past]
        last_row = shades_of(trail.shares_differing([trail.pair_now], viewport.columns))[None]
        captions = ["the same sites; last row: all sites", "last row: all sites", "last row: all"]
        panels[DIFFERENCE] = replace(panels[DIFFERENCE], captions=captions, shades=last_row)
        return panels
