"""Building a frame from a watched pair. This code runs on the simulation's thread, after numba has loaded."""

from dataclasses import replace

import numpy as np

from kntui.app.pair.frame import MOST_SITES_WIRED, Frame, Phase
from kntui.app.pair.maps.picture import A, B, ViewRequest
from kntui.app.pair.maps.source import Memory, Source, Stretch, load_view
from kntui.app.pair.time_axis import shown_times
from kntui_engine.arrays import Integers, Words
from kntui_engine.simulate.pair.cycle_finder import CycleFinder
from kntui_engine.simulate.pair.reconstruction import wiring
from kntui_engine.simulate.pair.trail import Trail
from kntui_engine.simulate.pair.watched_pair import WatchedPair

STEPS_BEFORE_A_HOLD = 8
"""The number of steps that a frame keeps, so that the rows can still show them after a change of the held sites."""


def _in_order(differences: Words, order: Integers | None) -> Words:
    """Return the bits of the differences with the bit of site order[i] in position i."""
    if order is None:
        return differences
    bits = np.unpackbits(differences.view(np.uint8), bitorder="little")
    bits[: len(order)] = bits[order]
    return np.packbits(bits, bitorder="little").view(np.uint64)


def frame_of(watch: WatchedPair, finder: CycleFinder, memory: Memory, blank: Frame, request: ViewRequest) -> Frame:
    """Return a copy of `blank`, filled in with the pair's current state and with the view that was requested."""
    pair = watch.pair
    if not watch.started:
        phase = Phase.TRANSIENT if pair.t > -pair.transient else Phase.BUILDING
        return replace(blank, phase=phase, progress=1 + pair.t / max(pair.transient, 1))
    present = Trail(watch)
    frame = replace(
        blank,
        phase=Phase.READY,
        t=pair.t,
        differing=watch.differing,
        latest_counts=tuple(watch.latest_counts),
        equal_since=watch.equal_since,
        q_when_equal=watch.q_when_equal,
        changes=tuple(watch.changes),
        free_trace=watch.free_trace(),
        trace=watch.history.trace() if watch.history else None,
        predicted=watch.history.predicted if watch.history else blank.predicted,
        cycles=finder.look(present),
        latest_steps=np.array(present.recent(STEPS_BEFORE_A_HOLD if watch.recorder else 1)),
        course=watch.recorder.course() if watch.recorder else None,
        first_states=watch.first_states(),
    )
    trail = Source(watch, request, memory)
    if frame.course:
        trail.stretch = Stretch(frame.course, *shown_times(frame, request.has_log_time), bool(frame.intervention))
    differences = trail.now[A] ^ trail.now[B]
    picture = load_view(request.view)(trail, request.viewport)
    return replace(
        frame,
        picture=picture,
        viewport=request.viewport,
        differences=_in_order(differences, picture.placement.order),
        differing_shown=int(np.bitwise_count(differences).sum()),
        inspection=trail.inspection,
        wiring=wiring(watch, trail, before_the_step=bool(trail.inspection)) if trail.n <= MOST_SITES_WIRED else None,
    )
