"""For A and B, how often each site flips; for the difference, how often it differs."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from kntui_engine.arrays import Floats
from kntui_engine.watching.heatmaps.layout import tiles
from kntui_engine.watching.heatmaps.picture import DIFFERENCE, SOLID, A, B, Panel, View, Viewport
from kntui_engine.watching.heatmaps.shading import shaded_panel, sites_per_cell_text
from kntui_engine.watching.heatmaps.trail import Trail


def _placed(values: Floats, viewport: Viewport) -> Floats:
    """From [panel, bin] to [panel, row, column], with NaN at spare places."""
    bins = values.shape[1]
    if bins == viewport.cells:
        return values.reshape(len(values), viewport.rows, -1)
    places = tiles(bins, viewport.columns, viewport.rows)
    return np.where(places < bins, values[:, np.minimum(places, bins - 1)], np.nan)


class Activity(View):
    title = "activity"

    def panels(self, trail: Trail, viewport: Viewport) -> list[Panel]:
        steps = trail.recent(101 if trail.n <= 2**20 else 17)
        bins = min(trail.n, viewport.cells)
        compared = [
            [(old[A], new[A]) for old, new in pairwise(steps)],
            [(old[B], new[B]) for old, new in pairwise(steps)],
            [(step[A], step[B]) for step in steps],
        ]
        shares = _placed(np.array([trail.shares_differing(pairs, bins) for pairs in compared]), viewport)

        changed = np.zeros_like(steps[0])
        for step in steps[1:]:
            changed |= step ^ steps[0]
        still = _placed(1 - trail.binned(changed, bins), viewport)
        binned = f"{sites_per_cell_text(trail.n / bins)} sites per cell" if bins < trail.n else ""

        panels = []
        for network in (A, B):
            busy = np.searchsorted([-0.5, 0.45], np.nan_to_num(shares[network], nan=-1))
            shades = np.where(still[network] >= 0.5, SOLID, busy)
            frozen = 1 - np.bitwise_count(changed[network]).sum() / trail.n
            captions = _captions(f"█ frozen {frozen:.1%}", binned, f"█ frozen {frozen:.0%}")
            panels.append(Panel(captions, shades=shades, solid_is_still=True))
        difference = shaded_panel(shares, DIFFERENCE, trail.n / bins)
        return [*panels, replace(difference, captions=_captions(f"last {len(steps) - 1} steps", binned, binned))]


def _captions(subject: str, binned: str, shortest: str) -> list[str]:
    if not binned:
        return [subject]
    return [f"{subject} · {binned}", f"{subject} · binned", subject, shortest]
