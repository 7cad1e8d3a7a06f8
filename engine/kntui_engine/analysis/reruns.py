"""Measures what becomes of a pair, by rerunning it many times with independent coupling and noise."""

from dataclasses import dataclass, replace

import numpy as np

from kntui_engine.arrays import Floats, Integers, as_digits
from kntui_engine.kernels.seeds import child_seed
from kntui_engine.progress import Work
from kntui_engine.simulate.ensembles.blocks import NOT_YET, run_leg
from kntui_engine.simulate.ensembles.ensemble import Ensemble
from kntui_engine.simulate.ensembles.measures import EachSite
from kntui_engine.simulate.ensembles.moments import GroupMoments
from kntui_engine.simulate.pair.watched_pair import WatchedPair
from kntui_engine.spec import PairSpec

RERUNS = 2048
"""This many reruns make 32 independent groups, whose scatter gives the standard error."""
LAST_STEP = 2000
FIRST_STEADY_STEP = 1001
MOST_READS_PER_STEP = 150_000
"""The reruns of a network of this size take a few seconds."""
LEG_SECONDS = 0.02


@dataclass(frozen=True, eq=False)
class Reruns:
    """The fate of the reruns of a pair, which share its network and its states at t = 0."""

    by_site: Floats
    """The share of the time from FIRST_STEADY_STEP to LAST_STEP for which each site differs."""
    locked: float
    """The share of the reruns in which A and B were equal at some time up to LAST_STEP."""
    median_time: int | None
    """The step by which half of all reruns had been equal, or None if fewer than half ever were."""
    distance: float
    """The mean of D from FIRST_STEADY_STEP to LAST_STEP."""
    distance_error: float
    is_steady: bool
    """False if reruns were still locking for good during those steps, so that D was still falling."""
    first_equal: Integers
    """The step at which A and B were first equal in each rerun, or NOT_YET, in rising order."""


def pair_to_rerun(spec: PairSpec, seed: int) -> Work[PairSpec | None]:
    """Return the pair of this seed as it stands at t = 0, on its own network. Return None if it is too large."""
    if spec.model.reads_per_step > MOST_READS_PER_STEP:
        return None
    given = spec.on_one_network(seed)
    if given.model.reads_per_step > MOST_READS_PER_STEP:  # Its circuit can be far larger than its tables.
        return None
    watch = WatchedPair(spec, seed)
    yield from watch.start()
    start = tuple(map(as_digits, watch.pair.networks))
    return replace(given, transient=0, start=start, flip=0)


def measure_reruns(spec: PairSpec, seed: int) -> Work[Reruns]:
    """Rerun a pair from `pair_to_rerun`, yielding between legs."""
    measure = EachSite(FIRST_STEADY_STEP, LAST_STEP)
    ensemble = Ensemble(spec, [spec.controls.q], RERUNS, child_seed(seed, "copies"), measure)
    totals = GroupMoments(levels=1, bins=1)
    first_zeros = []
    for index in range(ensemble.blocks):
        block = ensemble.block(index)
        progress = None
        while not (progress := run_leg(block, progress, LEG_SECONDS)).finished:
            yield None
        ensemble.fold(index, progress.arrays)
        first_zeros.append(progress.arrays["first_zero"])

        # Sites are correlated, so the error of D must come from each group's total and not from the sites' errors.
        group_totals = progress.arrays["sums"].sum(axis=1, keepdims=True)
        totals.add(ensemble.layout(index).level_of_row, np.diff(block.row_starts), group_totals)
        yield None

    times = np.sort(np.concatenate(first_zeros))
    median = int(times[(RERUNS - 1) // 2])
    locked_late = (times > FIRST_STEADY_STEP) & (times < NOT_YET)
    site_steps = ensemble.units.sum()
    return Reruns(
        by_site=ensemble.mean[0],
        locked=float(np.mean(times < NOT_YET)),
        median_time=median if median < NOT_YET else None,
        distance=float(totals.mean[0, 0] / site_steps),
        distance_error=float(totals.sem[0, 0] / site_steps),
        is_steady=spec.is_noisy or not locked_late.any(),
        first_equal=times,
    )
