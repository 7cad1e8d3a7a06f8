"""The activity view, which shows how often each site flips in A and in B, and how often it differs."""

import numpy as np

from kntui.app.pair.maps.blocks import in_glyphs, mark_site
from kntui.app.pair.maps.picture import NO_SITE, ROLES, Picture, Viewport
from kntui.app.pair.maps.placement import filled_window, tiling
from kntui.app.pair.maps.source import Source
from kntui_engine.arrays import Words

STEPS_COUNTED = 40
"""The number of steps that are counted. Over many more steps, all sites of an automaton would get the same shade."""
SHADES = np.array(list("·░▒▓█"))
LEAST_SHARES = (0.0, 0.2, 0.4, 0.6)
"""The shares of the steps above which a site gets each of the shades after the first."""


def _frozen_share(steps: list[Words], n: int) -> float:
    """Return the share of all sites of A that kept their value throughout the steps."""
    flipped = np.zeros_like(steps[0][0])
    for step in steps[1:]:
        flipped |= step[0] ^ steps[0][0]
    return 1 - int(np.bitwise_count(flipped).sum()) / n


def activity(trail: Source, viewport: Viewport) -> Picture:
    size = viewport.columns, viewport.rows
    placement = tiling(trail.n, *size, gaps=True) or tiling(trail.n, *size)
    placement = placement or filled_window(trail, viewport, *size, STEPS_COUNTED)
    sites, shown = placement.sites, placement.window or range(trail.n)
    assert sites is not None
    steps = trail.recent(STEPS_COUNTED + 1)
    a, b, differs = trail.values(shown, STEPS_COUNTED + 1)
    flips = [(values[1:] ^ values[:-1]).sum(axis=0) / max(len(steps) - 1, 1) for values in (a, b)]
    maps = []
    for shares, role in zip([*flips, differs[-STEPS_COUNTED:].mean(axis=0)], ROLES, strict=True):
        shades = SHADES[np.searchsorted(LEAST_SHARES, shares)][np.maximum(sites - shown.start, 0)]
        maps.append(in_glyphs(np.where(sites == NO_SITE, " ", shades), role))
    mark_site(maps, sites, viewport, trail.inspected)
    titles = (f"A: {_frozen_share(steps, trail.n):.0%} frozen", "Activity of B", "Time apart")
    return Picture(maps, placement, "█ often", titles=titles)
