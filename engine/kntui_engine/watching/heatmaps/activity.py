"""The activity view, which shows how often each site flips in A and in B, and how often it differs.

Each panel sorts the sites by the rate that it shows.
"""

import numpy as np

from kntui_engine.arrays import Floats, Integers, Words
from kntui_engine.watching.heatmaps.layout import Tiling, as_dots, tiling, window
from kntui_engine.watching.heatmaps.picture import NO_SITE, A, B, Panel, Shade, View, Viewport
from kntui_engine.watching.heatmaps.shading import shades_of
from kntui_engine.watching.heatmaps.trail import Trail

MOST_SITES_SORTED = 2**14
FLIP_RATES = (0.0, 0.1, 0.3, 0.5)
SHADES_BY_FLIPS = np.array([Shade.FROZEN, Shade.TRACE, Shade.FEW, Shade.LIGHT, Shade.MEDIUM])


def _shares_of_steps(steps: Words, sites: range) -> Floats:
    """Return, for each of the sites, the share of the steps in which its bit is set. `steps` is [step, word]."""
    words = np.ascontiguousarray(steps[:, sites.start // 64 : (sites.stop + 63) // 64])
    bits = np.unpackbits(words.view(np.uint8), axis=1, bitorder="little")
    counts = bits.sum(axis=0, dtype=np.uint16)[sites.start % 64 :][: len(sites)]
    shares: Floats = counts / max(len(steps), 1)
    return shares


def _places(count: int, viewport: Viewport) -> Tiling:
    """Return a tiling with one tile for each of `count` items, or with one item per cell if no tiling fits."""
    all_cells = Tiling(np.arange(viewport.cells).reshape(viewport.rows, -1), viewport.columns)
    return tiling(count, viewport.columns, viewport.rows) or all_cells


def _panel(captions: list[str], shades: Integers, sites: Integers, viewport: Viewport) -> Panel:
    places = _places(len(shades), viewport).numbers
    empty = places == NO_SITE
    placed_sites = as_dots(np.where(empty, NO_SITE, sites[places]), viewport)
    return Panel(captions, shades=np.where(empty, Shade.BLANK, shades[places]), sites=placed_sites)


class Activity(View):
    title = "activity"

    def panels(self, trail: Trail, viewport: Viewport) -> list[Panel]:
        steps = trail.recent(101 if trail.n <= 2**20 else 17)
        sites = window(trail, viewport, min(trail.n, MOST_SITES_SORTED))
        first_word = sites.start // 64
        words = np.stack([step[:, first_word : sites.stop // 64 + 1] for step in steps], axis=1)
        within_words = range(sites.start - 64 * first_word, sites.stop - 64 * first_word)
        panels = []
        for network in (A, B):
            flips = _shares_of_steps(words[network, 1:] ^ words[network, :-1], within_words)
            panels.append(self._flips(flips, sites, trail.n, viewport))
        if len(sites) == trail.n:
            differing = _shares_of_steps(words[A] ^ words[B], within_words)
            span = 1
        # There are too many sites to sort singly, so neighbouring sites are binned together.
        else:
            differing = trail.shares_differing([(step[A], step[B]) for step in steps], MOST_SITES_SORTED)
            span = trail.n // MOST_SITES_SORTED
        return [*panels, self._differences(differing, span, len(steps), viewport)]

    def _flips(self, flips: Floats, sites: range, n: int, viewport: Viewport) -> Panel:
        """Return the panel of flip rates. If not all sites fit, it shows evenly spaced sites of the sorted order."""
        count = min(len(flips), viewport.cells)
        ranks = (2 * np.arange(count) + 1) * len(flips) // (2 * count)
        shown = np.argsort(flips, kind="stable")[ranks]
        frozen = f"█ frozen {np.mean(flips == 0):.0%}"
        which = "" if len(sites) == n else f" of sites {sites[0]:,}-{sites[-1]:,}"
        captions = [
            f"{frozen}{which}, then ever busier",
            f"{frozen}{which}",
            f"{frozen}{' of a sample' if which else ''}",
        ]
        shades = SHADES_BY_FLIPS[np.searchsorted(FLIP_RATES, flips[shown])]
        return _panel([*captions, frozen], shades, sites.start + shown, viewport)

    def _differences(self, differing: Floats, span: int, steps: int, viewport: Viewport) -> Panel:
        """Return the panel of the shares of time apart. Each element of `differing` stands for `span` sites."""
        order = np.argsort(differing, kind="stable")
        count = min(len(order), viewport.cells)
        edges = np.arange(count + 1) * len(order) // count
        shares = np.add.reduceat(differing[order], edges[:-1]) / np.diff(edges)
        captions = [f"all sites, by time apart in {steps - 1} steps", "all, by time apart", "by time apart"]
        return _panel(captions, shades_of(shares), span * order[edges[1:] - 1], viewport)
