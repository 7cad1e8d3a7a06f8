"""A block is the unit of ensemble work: the pairs that share one wiring.

It is run in legs of a set duration. Between legs it is a few arrays, so it can be paused, saved, or
carried on by another machine, and its numbers do not depend on where the legs end.
"""

import time
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, cast

import numpy as np

from kntui_engine.arrays import Array, Arrays, Counts
from kntui_engine.controls import Controls
from kntui_engine.ensembles.measures import Measure
from kntui_engine.kernels.simulator import Simulator
from kntui_engine.spec import PairSpec

if TYPE_CHECKING:
    from kntui_engine.kernels.pair import Pair

NOT_YET = np.iinfo(np.int64).max
SITES_PER_SLICE = 2**22
STEP_OVERHEAD = 256  # what a step costs whatever its size, counted in sites


@dataclass(frozen=True)
class Block:
    spec: PairSpec
    couplings: tuple[float, ...]
    """The q of each pair; equal values are adjacent."""
    level_starts: tuple[int, ...]
    """Where each run of pairs that are averaged together begins."""
    seed: int
    measure: Measure


@dataclass
class Progress:
    """`arrays` holds t, sums[level, bin] of differing sites, and each pair's first time at D = 0."""

    arrays: Arrays
    simulator: Simulator | None = None
    """Spares the next leg from drawing the networks again, if it runs in the same process."""

    def __reduce__(self) -> tuple[type["Progress"], tuple[Arrays]]:
        return Progress, (self.arrays,)

    @property
    def finished(self) -> bool:
        return "state" not in self.arrays


def run_leg(block: Block, progress: Progress | None, seconds: float) -> Progress:
    """Carry the block on from `progress`, which is left as it is, for about `seconds`."""
    simulator, tally = _start(block) if progress is None else _resume(block, progress)
    measure = block.measure
    deadline = time.monotonic() + seconds
    while simulator.t < measure.last and not _nothing_left_to_see(block, tally):
        _advance_one_slice(block, simulator, tally)
        if time.monotonic() >= deadline and simulator.t < measure.last:
            return Progress(tally | {"t": np.array(simulator.t), "state": simulator.state.copy()}, simulator)
    measure.finish(block.spec.model, replace(block.spec.controls, q=block.couplings[0]), tally)
    return Progress(tally | {"t": np.array(measure.last)})


def _build(block: Block) -> Simulator:
    spec = block.spec
    by_coupling = {q: Controls(q, spec.eta, spec.drive) for q in set(block.couplings)}
    controls = [by_coupling[q] for q in block.couplings]
    simulator: Simulator
    if len(controls) == 1:
        simulator = spec.model.pair(controls[0], spec.transient, block.seed, block.measure.trail_depth)
    else:
        simulator = spec.model.lanes(controls, spec.transient, block.seed)
    for _ in simulator.build():
        pass
    return simulator


def _start(block: Block) -> tuple[Simulator, Arrays]:
    simulator = _build(block)
    bins = len(block.measure.edges) - 1
    tally = block.measure.empty_tally(block.spec.model, block.seed)
    tally["sums"] = np.zeros((len(block.level_starts), bins))
    tally["first_zero"] = np.full(len(block.couplings), NOT_YET)
    if simulator.t == 0:  # there is no transient
        _record(block, tally, 0, simulator.differing()[None])
    return simulator, tally


def _resume(block: Block, progress: Progress) -> tuple[Simulator, Arrays]:
    simulator = progress.simulator or _build(block)
    simulator.t = int(progress.arrays["t"])
    simulator.state[...] = progress.arrays["state"]
    tally = {name: array.copy() for name, array in progress.arrays.items() if name != "state"}
    return simulator, tally


def _nothing_left_to_see(block: Block, tally: Arrays) -> bool:
    """Without noise, pairs that have become equal stay so."""
    if block.spec.eta > 0 or block.measure.looks_at_sites:
        return False
    return bool(tally["first_zero"].max() < NOT_YET)


def _advance_one_slice(block: Block, simulator: Simulator, tally: Arrays) -> None:
    """A slice is short, and ends where the transient, the settling time or the run does."""
    measure = block.measure
    t = simulator.t
    stop = min(end for end in (0, measure.first - 1, measure.last) if end > t)
    steps = min(stop - t, max(1, SITES_PER_SLICE // (block.spec.n + STEP_OVERHEAD)))
    if measure.looks_at_sites and t + 1 >= measure.first:
        steps = min(steps, measure.trail_depth)

    counts = simulator.advance(steps)
    if t >= 0:
        _record(block, tally, t + 1, counts)
    elif simulator.t == 0:
        _record(block, tally, 0, counts[-1:])
    if measure.looks_at_sites:
        measure.observe(cast("Pair", simulator), steps, tally)


def _record(block: Block, tally: Arrays, t: int, counts: Counts) -> None:
    """counts[0] belongs to time t; all of its rows lie before the measured times or all within them."""
    zeros_matter = block.spec.eta == 0 or block.measure.reports_arrivals  # to stop early, or to be reported
    if zeros_matter and counts.min() == 0:
        is_zero = counts == 0
        first_zero = np.where(is_zero.any(axis=0), t + is_zero.argmax(axis=0), NOT_YET)
        np.minimum(tally["first_zero"], first_zero, out=tally["first_zero"])
    if t >= block.measure.first:
        _add_to_bins(block, tally["sums"], t, counts)


def _add_to_bins(block: Block, sums: Array, t: int, counts: Array) -> None:
    """Summing over time first, and over pairs second, spares most of the work."""
    edges = block.measure.edges
    first_bin, last_bin = np.searchsorted(edges, [t, t + len(counts) - 1], side="right") - 1
    bins = slice(first_bin, last_bin + 1)
    if first_bin == last_bin:
        counts = counts.sum(axis=0, keepdims=True, dtype=np.int64)
    elif last_bin - first_bin + 1 < len(counts):
        first_rows = np.maximum(edges[bins] - t, 0)
        counts = np.add.reduceat(counts, first_rows, axis=0, dtype=np.int64)
    if len(block.level_starts) < counts.shape[1]:
        counts = np.add.reduceat(counts, block.level_starts, axis=1, dtype=np.int64)
    sums[:, bins] += counts.T
