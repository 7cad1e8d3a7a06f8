"""Blocks, the units of an ensemble's work. A block consists of the pairs that are stepped together.

A block runs in legs of a set duration. Between legs its whole state is a few arrays, so it can be paused, saved, or
continued on another machine. The results do not depend on where the legs end.
"""

import time
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kntui_engine.arrays import Arrays, Counts, Integers
from kntui_engine.kernels.simulator import Simulator
from kntui_engine.progress import finish
from kntui_engine.simulate.ensembles.measures import Measure
from kntui_engine.spec import PairSpec

NOT_YET = np.iinfo(np.int64).max
"""The value of `first_zero` for a pair that has not been seen at D = 0."""
READS_PER_SLICE = 3 * 2**22
"""The work in one slice, counted in reads of an input."""
STEP_OVERHEAD = 768
"""The fixed cost of a step, whatever the size of the network, counted in reads."""
COST_OF_A_COUNT = 64
"""The cost, in reads, of one pair's count at one step. The value is high enough to keep a slice's counts in cache."""
FIRST_SLICE = 64
LEAST_STEPS_TO_NARROW = 2000
"""Locked pairs are dropped only if this many steps remain, since fewer steps do not repay the copying."""


@dataclass(frozen=True)
class Block:
    """Everything that a worker needs to run one block."""

    groups: tuple[tuple[PairSpec, ...], ...]
    """The pairs, in groups that are independent of each other. Equal pairs in a group are adjacent."""
    row_starts: Integers
    """The first pair of each row, followed by the end of the last row. The pairs of a row are summed together."""
    seed: int
    measure: Measure

    @property
    def pairs(self) -> int:
        return int(self.row_starts[-1])

    @property
    def spec(self) -> PairSpec:
        """The first pair. The others have the same wiring, transient and start, and all or none have a flip."""
        return self.groups[0][0]

    @cached_property
    def has_noise(self) -> bool:
        return any(pair.controls.eta for group in self.groups for pair in group)


@dataclass
class BlockProgress:
    """The state of a block between two legs."""

    arrays: Arrays
    """The time `t`, the sums of differing sites `sums[row, bin]`, and each pair's first time at D = 0, `first_zero`.

    Until the block is finished, the arrays also include the simulator's `state`, any tallies of the measure's own, and
    the list of pairs `stepped` if locked pairs have been dropped.
    """
    simulator: Simulator | None = None
    """The simulator of the last leg. A later leg in the same process reuses it and need not draw the networks again."""

    def __reduce__(self) -> tuple[type["BlockProgress"], tuple[Arrays]]:
        """Pickle only the arrays, since another process can build the simulator again."""
        return BlockProgress, (self.arrays,)

    @property
    def finished(self) -> bool:
        return "state" not in self.arrays


def run_leg(block: Block, progress: BlockProgress | None, seconds: float) -> BlockProgress:
    """Continue the block from `progress` for about `seconds`, and return the new progress.

    The arrays of `progress` are not changed. If `progress` is None, the block starts from the beginning.
    """
    simulator, tally = _start(block) if progress is None else _resume(block, progress)
    measure = block.measure
    deadline = time.monotonic() + seconds
    while simulator.t < measure.last and not _nothing_left_to_see(block, tally):
        simulator = _without_locked_pairs(block, simulator, tally)
        _advance_one_slice(block, simulator, tally)
        if time.monotonic() >= deadline and simulator.t < measure.last:
            return _paused(simulator, tally)
    measure.finish(block.spec.model, block.spec.controls, tally)
    return BlockProgress(tally | {"t": np.array(measure.last)})


def _build(block: Block) -> Simulator:
    spec = block.spec
    simulator: Simulator
    if block.pairs == 1:
        simulator = spec.model.pair(block.spec.controls, spec.transient, block.seed, block.measure.trail_depth)
    else:
        simulator = spec.model.lanes(block.groups, spec.transient, block.seed)
    finish(simulator.build())
    if spec.start:
        simulator.set_states(spec.start_states)
    return simulator


def _start(block: Block) -> tuple[Simulator, Arrays]:
    simulator = _build(block)
    bins = len(block.measure.edges) - 1
    tally = block.measure.empty_tally(block.spec.model, block.seed, len(block.groups))
    tally["sums"] = np.zeros((len(block.row_starts) - 1, bins))
    if block.measure.counts_pairs_apart:
        tally["pairs_apart"] = np.zeros_like(tally["sums"])
    tally["first_zero"] = np.full(block.pairs, NOT_YET)
    # No step ends at t = 0 if there is no transient, so the start state is recorded here.
    if simulator.t == 0:
        _begin_coupling(block, simulator, tally, simulator.differing()[None])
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
    """Return True if a locked pair needs no further steps.

    Without noise, a pair that has become equal stays equal. Only a measure of the sites' values still needs its steps.
    """
    return not block.has_noise and not block.measure.looks_at_sites


def _nothing_left_to_see(block: Block, tally: Arrays) -> bool:
    return _locked_pairs_are_done(block) and bool(tally["first_zero"].max() < NOT_YET)


def _without_locked_pairs(block: Block, simulator: Simulator, tally: Arrays) -> Simulator:
    """Return a simulator that leaves out the locked pairs if that saves time, or else the same simulator."""
    if not _locked_pairs_are_done(block) or block.measure.last - simulator.t < LEAST_STEPS_TO_NARROW:
        return simulator
    return simulator.narrowed(np.flatnonzero(tally["first_zero"] == NOT_YET))


def _advance_one_slice(block: Block, simulator: Simulator, tally: Arrays) -> None:
    """Take one short slice of steps and record it.

    A slice never crosses the end of the transient, the start of the measured times or the end of the run.
    """
    measure = block.measure
    t = simulator.t
    stop = min(end for end in (0, max(measure.first - 1, 0), measure.last) if end > t)
    cost_of_a_step = block.spec.model.reads_per_step + STEP_OVERHEAD + COST_OF_A_COUNT * block.pairs
    steps = min(stop - t, max(1, READS_PER_SLICE // cost_of_a_step))
    if t >= 0 and _locked_pairs_are_done(block):  # Pairs that lock early should not run on through a long slice.
        steps = min(steps, t + FIRST_SLICE)
    if measure.looks_at_sites and t + 1 >= measure.first:
        steps = min(steps, measure.trail_depth)

    counts = measure.advance(simulator, steps, tally)
    if t >= 0:
        _record(block, tally, t + 1, counts)
    elif simulator.t == 0:
        _begin_coupling(block, simulator, tally, counts[-1:])


def _begin_coupling(block: Block, simulator: Simulator, tally: Arrays, counts: Counts) -> None:
    """Flip the sites of any damage, and record t = 0. `counts` has the distances at the end of the transient."""
    if block.spec.flip:
        flips = [pair.flip for group in block.groups for pair in group]
        simulator.damage(flips, block.spec.model.held_sites, block.seed)
        counts = np.array([flips], np.int32)
    _record(block, tally, 0, counts)


def _record(block: Block, tally: Arrays, t: int, counts: Counts) -> None:
    """Add the counts of differing sites, indexed [step, pair], to the tally.

    counts[0] belongs to time t. The steps must lie either all before the measured times or all within them.
    """
    # The kernels are imported late, so that `kntui theory` does not load numba.
    from kntui_engine.kernels.tally import add_to_bins, count_apart, note_first_zeros

    measure = block.measure
    # The first time at D = 0 is needed to stop a noiseless block early, and by a measure that reports it.
    if t == 0 or not block.has_noise or measure.notes_meetings:
        note_first_zeros(counts, t, tally["first_zero"])
    if measure.counts_pairs_apart:
        count_apart(counts, t, block.row_starts, tally["pairs_apart"])
    if t >= measure.first:
        first_bin = int(measure.edges.searchsorted(t, side="right")) - 1
        add_to_bins(
            counts, t, measure.edges, first_bin, block.row_starts, np.zeros(block.pairs, np.int64), tally["sums"]
        )
