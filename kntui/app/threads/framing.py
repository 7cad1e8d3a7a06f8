"""Building a frame from a watched pair. This code runs on the simulation's thread, after numba has loaded."""

from dataclasses import replace

import numpy as np

from kntui.views.frame import MOST_SITES_WIRED, Frame, Phase, ViewRequest
from kntui_engine.watching.cycle_finder import CycleFinder
from kntui_engine.watching.heatmaps.picture import A, B
from kntui_engine.watching.heatmaps.registry import load_view
from kntui_engine.watching.heatmaps.trail import Trail
from kntui_engine.watching.inspecting import inspect, wiring
from kntui_engine.watching.watched_pair import WatchedPair

MOST_NAMED = 12
"""The largest number of differing sites that a frame lists, so that they can be shown by name."""


def frame_of(watch: WatchedPair, finder: CycleFinder, blank: Frame, request: ViewRequest) -> Frame:
    """Return a copy of `blank`, filled in with the pair's current state and with the view that was requested."""
    pair = watch.pair
    if not watch.started:
        phase = Phase.TRANSIENT if pair.t > -pair.transient else Phase.BUILDING
        return replace(blank, phase=phase, progress=1 + pair.t / max(pair.transient, 1))
    trail = Trail(watch, request.t, request.outlook)
    differences = trail.now[A] ^ trail.now[B]
    site = None if request.site is None else min(request.site, trail.n - 1)
    some_differing = np.flatnonzero(np.not_equal(*pair.networks))[:MOST_NAMED].tolist() if watch.model.names else []
    return replace(
        blank,
        some_differing=tuple(some_differing),
        phase=Phase.READY,
        t=pair.t,
        differing=watch.differing,
        equal_since=watch.equal_since,
        q_when_equal=watch.q_when_equal,
        changes=tuple(watch.changes),
        free_trace=watch.free_trace(),
        trace=watch.history.trace() if watch.history else None,
        predicted=watch.history.predicted if watch.history else blank.predicted,
        cycles=finder.look(Trail(watch)),
        picture=load_view(request.view).picture(trail, replace(request.viewport, inspected=site)),
        differences=differences,
        differing_shown=int(np.bitwise_count(differences).sum()),
        inspection=None if site is None else inspect(watch, trail, site),
        wiring=wiring(watch, trail, before_the_step=site is not None) if trail.n <= MOST_SITES_WIRED else None,
    )
