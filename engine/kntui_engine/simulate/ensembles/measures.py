"""Measures, which say what an ensemble records about its pairs. Each measure is one class."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from kntui_engine.arrays import Arrays, Counts, Floats, Integers
from kntui_engine.controls import Controls
from kntui_engine.kernels.simulator import Simulator
from kntui_engine.models.model import Model

LOG_BINS_PER_OCTAVE = 4


@dataclass(frozen=True)
class Measure(ABC):
    """A measure sums the numbers of differing sites over bins of the times first..last.

    A subclass chooses the bins, and may tally further quantities. Every measure must give the same sums however its
    block is interrupted.
    """

    first: int
    last: int

    notes_meetings: ClassVar[bool] = False
    """True if the time at which each pair first reaches D = 0 is noted even under noise."""
    counts_pairs_apart: ClassVar[bool] = False
    """True if the measure also counts the pairs that differ at each of the times 0..last."""
    trail_depth: ClassVar[int] = 0
    """The number of past steps that `advance` may read. Only a simulator of a single pair keeps a trail."""

    @cached_property
    def edges(self) -> Integers:
        """The edges of the time bins. Bin i holds the times from edges[i] up to, but not including, edges[i + 1]."""
        return self._edges()

    @abstractmethod
    def _edges(self) -> Integers: ...

    def __reduce__(self) -> tuple[type["Measure"], tuple[int, int]]:
        """Pickle the measure without its edges, so that millions of edges are not sent to a cluster."""
        return type(self), (self.first, self.last)

    @property
    def looks_at_sites(self) -> bool:
        """True if the measure reads the values of the sites from the trail."""
        return self.trail_depth > 0

    def units(self, model: Model) -> Floats:
        """Return the divisors that turn the sums of a finished block into the measured quantities."""
        return np.diff(self.edges) * float(model.n)

    def tally_bytes(self, model: Model) -> int:
        """Return the bytes that the measure's own tallies need in one block."""
        return 0

    def empty_tally(self, model: Model, seed: int, groups: int) -> Arrays:
        """Return the measure's own tallies as they are at the start of a block."""
        return {}

    def advance(self, simulator: Simulator, steps: int, tally: Arrays) -> Counts:
        """Take the steps, update the measure's own tallies, and return the counts of differing sites.

        The steps must end either all before the time `first`, or all at or after it.
        """
        return simulator.advance(steps)

    def finish(self, model: Model, controls: Controls, tally: Arrays) -> None:  # noqa: B027
        """Move the results from the measure's own tallies into tally["sums"], once the block has ended."""

    def row_sums(self, tally: Arrays, row_starts: Integers) -> Floats:
        """Return the sums of a finished block, indexed [row, quantity]."""
        return tally["sums"]


class EachStep(Measure):
    """The distance D at every step."""

    counts_pairs_apart = True

    def _edges(self) -> Integers:
        return np.arange(self.first, self.last + 2)


class TimeMean(Measure):
    """The distance D averaged over all the measured times."""

    def _edges(self) -> Integers:
        return np.array([self.first, self.last + 1])


class TimeToMeet(TimeMean):
    """The first step at which a pair is equal, and whether there is such a step up to `last`. It needs eta = 0."""

    def units(self, model: Model) -> Floats:
        return np.ones(2)

    def row_sums(self, tally: Arrays, row_starts: Integers) -> Floats:
        times = tally["first_zero"]
        by_pair = np.column_stack((np.minimum(times, self.last), times <= self.last))
        return np.add.reduceat(by_pair, row_starts[:-1]).astype(float)


class LogBins(Measure):
    """The distance D averaged over time bins that are equally wide on a logarithmic axis."""

    def _edges(self) -> Integers:
        count = int(np.log2(self.last + 1) * LOG_BINS_PER_OCTAVE) + 2
        edges = np.geomspace(self.first, self.last + 1, count)
        return np.unique(np.rint(edges).astype(np.int64))


class EachSite(TimeMean):
    """The share of the time for which each site differs. This measure needs a given network and a single q."""

    notes_meetings = True

    def units(self, model: Model) -> Floats:
        return np.full(model.n, self.last - self.first + 1.0)

    def tally_bytes(self, model: Model) -> int:
        return 192 * model.n

    def empty_tally(self, model: Model, seed: int, groups: int) -> Arrays:
        return {"apart": np.zeros((groups, model.n), np.int64)}

    def advance(self, simulator: Simulator, steps: int, tally: Arrays) -> Counts:
        return simulator.advance(steps, tally["apart"] if simulator.t + 1 >= self.first else None)

    def finish(self, model: Model, controls: Controls, tally: Arrays) -> None:
        tally["sums"] = tally.pop("apart").astype(float)
