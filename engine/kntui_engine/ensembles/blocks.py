"""A block is the unit of ensemble work: the pairs that share one wiring.

It is run in legs of a set duration. Between legs it is a few arrays, so it can be paused, saved, or
carried on by another machine, and its numbers do not depend on where the legs end.
"""

import time
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kntui_engine.ensembles import census
from kntui_engine.kernels.lanes import Lanes
from kntui_engine.kernels.pair import Pair
from kntui_engine.spec import PairSpec

Arrays = dict[str, NDArray[Any]]
NOT_YET = np.iinfo(np.int64).max
SITES_PER_SLICE = 1 << 22
LOG_BINS_PER_OCTAVE = 4


@dataclass(frozen=True)
class Measure:
    """What to record of the times first..last: "each" step, their "mean", "log"-spaced bins, or "sites"."""

    kind: str
    first: int
    last: int


@lru_cache(maxsize=4)
def bin_edges(measure: Measure) -> NDArray[np.int64]:
    """Bin i holds the times from edges[i] up to, but not including, edges[i + 1]."""
    if measure.kind == "each":
        return np.arange(measure.first, measure.last + 2)
    if measure.kind == "log":
        count = int(np.log2(measure.last + 1) * LOG_BINS_PER_OCTAVE) + 2
        return np.unique(np.rint(np.geomspace(measure.first, measure.last + 1, count)).astype(np.int64))
    return np.array([measure.first, measure.last + 1])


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
    machine: Pair | Lanes | None = None
    """Spares the next leg from drawing the networks again, if it runs in the same process."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Progress, (self.arrays,)

    @property
    def finished(self) -> bool:
        return "state" not in self.arrays


def _build(block: Block) -> Pair | Lanes:
    machine: Pair | Lanes
    if len(block.couplings) == 1:
        depth = census.TRAIL_DEPTH if block.measure.kind == "sites" else 0
        machine = Pair(replace(block.spec, q=block.couplings[0]), block.seed, depth)
    else:
        machine = Lanes(block.spec, block.couplings, block.seed)
    for _ in machine.build():
        pass
    return machine


def _empty_tally(block: Block) -> Arrays:
    tally = {
        "sums": np.zeros((len(block.level_starts), len(bin_edges(block.measure)) - 1)),
        "first_zero": np.full(len(block.couplings), NOT_YET),
    }
    if block.measure.kind == "sites":
        tally["ones"] = np.zeros((2, block.spec.n), np.int32)
        tally["neighbourhoods"] = np.zeros(2**block.spec.k, np.int64)
    return tally


def _record(block: Block, tally: Arrays, t: int, counts: NDArray[Any]) -> None:
    """counts[0] belongs to time t; all of its rows lie before the measured times or all within them."""
    zeros_matter = block.spec.eta == 0 or block.measure.kind == "each"  # to stop early, or to be reported
    if zeros_matter and counts.min() == 0:
        zero = counts == 0
        first_zero = np.where(zero.any(axis=0), t + zero.argmax(axis=0), NOT_YET)
        np.minimum(tally["first_zero"], first_zero, out=tally["first_zero"])
    if t >= block.measure.first:
        edges = bin_edges(block.measure)
        low, high = np.searchsorted(edges, [t, t + len(counts) - 1], side="right")
        if high == low:  # reducing over time first, where it can, spares most of the work
            counts = counts.sum(axis=0, keepdims=True, dtype=np.int64)
        elif high - low + 1 < len(counts):
            counts = np.add.reduceat(counts, np.maximum(edges[low - 1 : high] - t, 0), axis=0, dtype=np.int64)
        if len(block.level_starts) < counts.shape[1]:
            counts = np.add.reduceat(counts, block.level_starts, axis=1, dtype=np.int64)
        tally["sums"][:, low - 1 : high] += counts.T


def _advance(block: Block, machine: Pair | Lanes, tally: Arrays) -> None:
    """One short slice, which ends where the transient, the settling time or the run does."""
    measure, t = block.measure, machine.t
    stop = min(end for end in (0, measure.first - 1, measure.last) if end > t)
    steps = min(stop - t, max(1, SITES_PER_SLICE // (block.spec.n + 256)))
    counts_sites = measure.kind == "sites" and t + 1 >= measure.first
    counts = machine.advance(min(steps, census.TRAIL_DEPTH) if counts_sites else steps)
    if t >= 0:
        _record(block, tally, t + 1, counts)
    elif machine.t == 0:
        _record(block, tally, 0, counts[-1:])
    if counts_sites and isinstance(machine, Pair):
        census.count_steps(machine, len(counts), tally["ones"], tally["neighbourhoods"])


def run_leg(block: Block, progress: Progress | None, seconds: float) -> Progress:
    """Carry the block on from `progress`, which is left as it is, for about `seconds`."""
    machine = progress.machine if progress and progress.machine else _build(block)
    if progress:
        tally = {name: array.copy() for name, array in progress.arrays.items() if name != "state"}
        machine.t = int(tally["t"])
        machine.state[...] = progress.arrays["state"]
    else:
        tally = _empty_tally(block)
        if machine.t == 0:
            _record(block, tally, 0, machine.differing()[None])
    measure, deadline = block.measure, time.monotonic() + seconds
    may_stop_early = block.spec.eta == 0 and measure.kind != "sites"
    while machine.t < measure.last and not (may_stop_early and tally["first_zero"].max() < NOT_YET):
        _advance(block, machine, tally)
        if time.monotonic() >= deadline and machine.t < measure.last:
            return Progress(tally | {"t": np.array(machine.t), "state": machine.state.copy()}, machine)
    if measure.kind == "sites":
        steps = measure.last - measure.first + 1
        distance = tally["sums"][0, 0] / (steps * block.spec.n)
        tally["sums"] = census.statistics(tally.pop("ones"), tally.pop("neighbourhoods"), distance, steps)[None]
    return Progress(tally | {"t": np.array(measure.last)})
