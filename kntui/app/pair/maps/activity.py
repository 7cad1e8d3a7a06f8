"""The activity view, which shows how often each site flips in A and in B, and how often it differs."""

import numpy as np

from kntui.app.pair.maps.layout import filled_window, tiling, window_captions
from kntui.app.pair.maps.picture import DIFFERENCE, NO_SITE, A, B, Panel, Shade, View, Viewport
from kntui.app.pair.maps.source import Source
from kntui_engine.arrays import Words
from kntui_engine.simulate.pair.trail import bits_at

STEPS_COUNTED = 40
"""The number of steps that are counted. Over many more steps, all sites of an automaton would get the same shade."""
LEAST_SHARES = (0.0, 0.2, 0.4, 0.6)
"""The shares of the steps above which a site gets each of the shades from LIGHT to SOLID."""


def _frozen_shares(steps: list[Words], n: int) -> list[float]:
    """Return the share of all sites that kept their value throughout the steps, for A and for B."""
    flipped = np.zeros_like(steps[0])
    for step in steps[1:]:
        flipped |= step ^ steps[0]
    return [1 - int(np.bitwise_count(words).sum()) / n for words in flipped]


class Activity(View):
    title = "activity"

    def panels(self, trail: Source, viewport: Viewport) -> list[Panel]:
        size = viewport.columns, viewport.rows
        tiles = tiling(trail.n, *size, gaps=True) or tiling(trail.n, *size) or filled_window(trail, viewport, *size)
        shown = tiles.window or range(trail.n)
        steps = trail.recent(STEPS_COUNTED + 1)
        first_word = shown.start // 64
        words = np.stack([step[:, first_word : shown[-1] // 64 + 1] for step in steps], axis=1)
        a, b, differs = bits_at(words, np.arange(shown.start, shown.stop) - 64 * first_word)
        flips = [(values[1:] ^ values[:-1]).sum(axis=0) / max(len(steps) - 1, 1) for values in (a, b)]
        shares = np.array([*flips, differs[-STEPS_COUNTED:].mean(axis=0)])
        shade_of_site = Shade.ZERO + np.searchsorted(LEAST_SHARES, shares)
        placed = shade_of_site[:, np.maximum(tiles.sites - shown.start, 0)]
        shades = np.where(tiles.sites == NO_SITE, Shade.BLANK, placed)

        captions = [
            [
                f"· frozen ({share:.0%} of all)  ░▒▓█ flips more",
                f"· frozen {share:.0%}  █ busy",
                f"· frozen {share:.0%}",
            ]
            for share in _frozen_shares(steps, trail.n)
        ]
        captions.append(["· never apart  ░▒▓█ more often", "█ often apart", "█ apart"])
        if tiles.window:
            captions[A] = window_captions(shown, trail.n, captions[A][-1])
        return [
            Panel(
                captions[panel],
                shades=shades[panel],
                sites=tiles.sites,
                window=tiles.window,
                sites_per_row=tiles.across,
            )
            for panel in (A, B, DIFFERENCE)
        ]
