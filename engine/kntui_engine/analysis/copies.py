"""Measures what becomes of a pair, by running many copies of it with independent coupling and noise."""

from dataclasses import replace

import numpy as np

from kntui_engine.analysis.outlook import COPIES, FIRST_STEADY_STEP, LAST_STEP, CopyStatistics, Outlook
from kntui_engine.arrays import as_digits
from kntui_engine.kernels.seeds import child_seed
from kntui_engine.progress import Work
from kntui_engine.simulate.ensembles.blocks import NOT_YET, run_leg
from kntui_engine.simulate.ensembles.ensemble import Ensemble
from kntui_engine.simulate.ensembles.measures import EachSite
from kntui_engine.simulate.ensembles.moments import GroupMoments
from kntui_engine.simulate.pair.watched_pair import WatchedPair
from kntui_engine.spec import PairSpec

MOST_READS_PER_STEP = 150_000
"""The copies of a network of this size take a few seconds."""
LEG_SECONDS = 0.02


class _SitesAndLocks(EachSite):
    """This measure also notes when each pair first reaches D = 0 if there is noise."""

    notes_meetings = True


def pair_to_copy(spec: PairSpec, seed: int) -> Work[PairSpec | None]:
    """Return the pair of this seed as it stands at t = 0, on its own network. Return None if it is too large."""
    if spec.model.reads_per_step > MOST_READS_PER_STEP:
        return None
    given = spec.on_one_network(seed)
    if given.model.reads_per_step > MOST_READS_PER_STEP:  # Its circuit can be far larger than its tables.
        return None
    watch = WatchedPair(spec, seed)
    yield from watch.start()
    start = tuple(map(as_digits, watch.pair.networks))
    return replace(given, transient=0, start=start)


def measure_copies(spec: PairSpec, seed: int) -> Work[Outlook]:
    """Run the copies of a pair from `pair_to_copy`, yielding between legs."""
    measure = _SitesAndLocks(FIRST_STEADY_STEP, LAST_STEP)
    ensemble = Ensemble(spec, [spec.controls.q], COPIES, child_seed(seed, "copies"), measure)
    totals = GroupMoments(levels=1, bins=1)
    first_zeros = []
    for index in range(ensemble.blocks):
        block = ensemble.block(index)
        progress = run_leg(block, None, LEG_SECONDS)
        while not progress.finished:
            yield None
            progress = run_leg(block, progress, LEG_SECONDS)
        ensemble.fold(index, progress.arrays)
        first_zeros.append(progress.arrays["first_zero"])

        # Sites are correlated, so the error of D must come from each group's total and not from the sites' errors.
        group_totals = progress.arrays["sums"].sum(axis=1, keepdims=True)
        totals.add(ensemble.layout(index).level_of_row, np.diff(block.row_starts), group_totals)
        yield None

    times = np.sort(np.concatenate(first_zeros))
    median = int(times[(COPIES - 1) // 2])
    locked_late = (times > FIRST_STEADY_STEP) & (times < NOT_YET)
    site_steps = ensemble.units.sum()
    statistics = CopyStatistics(
        locked=float(np.mean(times < NOT_YET)),
        median_time=median if median < NOT_YET else None,
        distance=float(totals.mean[0, 0] / site_steps),
        distance_error=float(totals.sem[0, 0] / site_steps),
        is_steady=spec.is_noisy or not locked_late.any(),
    )
    return Outlook(ensemble.mean[0], copies=statistics)
