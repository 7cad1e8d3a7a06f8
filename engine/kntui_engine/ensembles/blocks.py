"""A block is the unit of ensemble work: the pairs that are stepped at once.

It is run in legs of a set duration. Between legs it is a few arrays, so it can be paused, saved, or
carried on by another machine, and its numbers do not depend on where the legs end.
"""

import time
from dataclasses import dataclass

import numpy as np

from kntui_engine.arrays import Arrays, Counts, Integers
from kntui_engine.controls import Controls
from kntui_engine.ensembles.measures import Measure
from kntui_engine.kernels.simulator import Simulator
from kntui_engine.spec import PairSpec

NOT_YET = np.iinfo(np.int64).max
READS_PER_SLICE = 3 * 2**22
STEP_OVERHEAD = 768  # what a step costs whatever its size, counted in reads
COST_OF_A_COUNT = 64  # high enough to keep a slice's counts in the cache
LEAST_STEPS_TO_NARROW = 2000  # fewer do not repay the copying


@dataclass(frozen=True)
class Block:
    spec: PairSpec
    groups: tuple[tuple[float, ...], ...]
    """The q of each pair, in groups that are independent of each other. Equal values are adjacent."""
    row_starts: Integers
    """Where each run of pairs that are summed together begins, and where the last one ends."""
    seed: int
    measure: Measure

    @property
    def pairs(self) -> int:
        return int(self.row_starts[-1])

    @property
    def first_controls(self) -> Controls:
        return self.spec.controls.with_q(self.groups[0][0])


@dataclass
class BlockProgress:
    """`arrays` holds t, sums[row, bin] of differing sites, and each pair's first time at D = 0.

    Until the block is finished it also holds the simulator's `state`, and its `stepped` if that is narrowed.
    """

    arrays: Arrays
    simulator: Simulator | None = None
    """Spares the next leg from drawing the networks again, if it runs in the same process."""

    def __reduce__(self) -> tuple[type["BlockProgress"], tuple[Arrays]]:
        return BlockProgress, (self.arrays,)

    @property
    def finished(self) -> bool:
        return "state" not in self.arrays


def run_leg(block: Block, progress: BlockProgress | None, seconds: float) -> BlockProgress:
    """Carry the block on from `progress`, which is left as it is, for about `seconds`."""
    simulator, tally = _start(block) if progress is None else _resume(block, progress)
    measure = block.measure
    deadline = time.monotonic() + seconds
    while simulator.t < measure.last and not _nothing_left_to_see(block, tally):
        simulator = _without_locked_pairs(block, simulator, tally)
        _advance_one_slice(block, simulator, tally)
        if time.monotonic() >= deadline and simulator.t < measure.last:
            return _paused(simulator, tally)
    measure.finish(block.spec.model, block.first_controls, tally)
    return BlockProgress(tally | {"t": np.array(measure.last)})


def _build(block: Block) -> Simulator:
    spec = block.spec
    simulator: Simulator
    if block.pairs == 1:
        simulator = spec.model.pair(block.first_controls, spec.transient, block.seed, block.measure.trail_depth)
    else:
        simulator = spec.model.lanes(block.groups, spec.controls, spec.transient, block.seed)
    for _ in simulator.build():
        pass
    if spec.start:
        simulator.set_states(spec.start_states)
    return simulator


def _start(block: Block) -> tuple[Simulator, Arrays]:
    simulator = _build(block)
    bins = len(block.measure.edges) - 1
    tally = block.measure.empty_tally(block.spec.model, block.seed, len(block.groups))
    tally["sums"] = np.zeros((len(block.row_starts) - 1, bins))
    tally["first_zero"] = np.full(block.pairs, NOT_YET)
    if simulator.t == 0:  # there is no transient
        _record(block, tally, 0, simulator.differing()[None])
    return simulator, tally


def _paused(simulator: Simulator, tally: Arrays) -> BlockProgress:
    arrays = tally | {"t": np.array(simulator.t), "state": simulator.state.copy()}
    if simulator.stepped is not None:
        arrays["stepped"] = simulator.stepped
    return BlockProgress(arrays, simulator)


def _resume(block: Block, progress: BlockProgress) -> tuple[Simulator, Arrays]:
    simulator = progress.simulator or _build(block)
    if "stepped" in progress.arrays:
        simulator = simulator.narrowed(progress.arrays["stepped"])
    simulator.t = int(progress.arrays["t"])
    simulator.state[...] = progress.arrays["state"]
    tally = {name: array.copy() for name, array in progress.arrays.items() if name not in ("state", "stepped")}
    return simulator, tally


def _locked_pairs_are_done(block: Block) -> bool:
    """Without noise, pairs that have become equal stay so."""
    return block.spec.controls.eta == 0 and not block.measure.looks_at_sites


def _nothing_left_to_see(block: Block, tally: Arrays) -> bool:
    return _locked_pairs_are_done(block) and bool(tally["first_zero"].max() < NOT_YET)


def _without_locked_pairs(block: Block, simulator: Simulator, tally: Arrays) -> Simulator:
    if not _locked_pairs_are_done(block) or block.measure.last - simulator.t < LEAST_STEPS_TO_NARROW:
        return simulator
    return simulator.narrowed(np.flatnonzero(tally["first_zero"] == NOT_YET))


def _advance_one_slice(block: Block, simulator: Simulator, tally: Arrays) -> None:
    """A slice is short, and ends where the transient, the settling time or the run does."""
    measure = block.measure
    t = simulator.t
    stop = min(end for end in (0, measure.first - 1, measure.last) if end > t)
    cost_of_a_step = block.spec.model.reads_per_step + STEP_OVERHEAD + COST_OF_A_COUNT * block.pairs
    steps = min(stop - t, max(1, READS_PER_SLICE // cost_of_a_step))
    if measure.looks_at_sites and t + 1 >= measure.first:
        steps = min(steps, measure.trail_depth)

    counts = measure.advance(simulator, steps, tally)
    if t >= 0:
        _record(block, tally, t + 1, counts)
    elif simulator.t == 0:
        _record(block, tally, 0, counts[-1:])


def _record(block: Block, tally: Arrays, t: int, counts: Counts) -> None:
    """counts[0] belongs to time t; all of its rows lie before the measured times or all within them."""
    from kntui_engine.kernels.tally import add_to_bins, note_first_zeros  # late, so that `kntui theory` loads no numba

    measure = block.measure
    if block.spec.controls.eta == 0 or measure.reports_arrivals:  # to stop early, or to be reported
        note_first_zeros(counts, t, tally["first_zero"])
    if t >= measure.first:
        first_bin = int(measure.edges.searchsorted(t, side="right")) - 1
        add_to_bins(
            counts, t, measure.edges, first_bin, block.row_starts, np.zeros(block.pairs, np.int64), tally["sums"]
        )
