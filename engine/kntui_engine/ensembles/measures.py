"""What an ensemble records of its pairs. Each measure is one type."""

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
    """The differing sites are summed over bins of the times first..last. A measure may tally more beside them."""

    first: int
    last: int

    reports_arrivals: ClassVar[bool] = False
    """Whether it says when each pair first reached D = 0."""
    trail_depth: ClassVar[int] = 0
    """How many steps `advance` may look back. Only a single pair keeps a trail."""

    @cached_property
    def edges(self) -> Integers:
        """Bin i holds the times from edges[i] up to, but not including, edges[i + 1]."""
        return self._edges()

    @abstractmethod
    def _edges(self) -> Integers: ...

    def __reduce__(self) -> tuple[type["Measure"], tuple[int, int]]:
        """Travels to a cluster without its edges, which can be millions."""
        return type(self), (self.first, self.last)

    @property
    def looks_at_sites(self) -> bool:
        return self.trail_depth > 0

    def units(self, model: Model) -> Floats:
        """What each of a finished block's sums is divided by."""
        return np.diff(self.edges) * float(model.n)

    def tally_bytes(self, model: Model) -> int:
        return 0

    def empty_tally(self, model: Model, seed: int, groups: int) -> Arrays:
        return {}

    def advance(self, simulator: Simulator, steps: int, tally: Arrays) -> Counts:
        """Take these steps, which all end before `first` or all from it on, and tally whatever else it measures."""
        return simulator.advance(steps)

    def finish(self, model: Model, controls: Controls, tally: Arrays) -> None:  # noqa: B027
        """Fold the measure's own arrays into tally["sums"]."""


class EachStep(Measure):
    """D at every time."""

    reports_arrivals = True

    def _edges(self) -> Integers:
        return np.arange(self.first, self.last + 2)


class TimeMean(Measure):
    """D averaged over all the times."""

    def _edges(self) -> Integers:
        return np.array([self.first, self.last + 1])


class LogBins(Measure):
    """D averaged over bins that are equally wide on a logarithmic axis."""

    def _edges(self) -> Integers:
        count = int(np.log2(self.last + 1) * LOG_BINS_PER_OCTAVE) + 2
        edges = np.geomspace(self.first, self.last + 1, count)
        return np.unique(np.rint(edges).astype(np.int64))


class EachSite(TimeMean):
    """The share of the times at which each site differs. For a given network, at one value of q."""

    def units(self, model: Model) -> Floats:
        return np.full(model.n, self.last - self.first + 1.0)

    def tally_bytes(self, model: Model) -> int:
        return 192 * model.n

    def empty_tally(self, model: Model, seed: int, groups: int) -> Arrays:
        return {"apart": np.zeros((groups, model.n), np.int64)}

    def advance(self, simulator: Simulator, steps: int, tally: Arrays) -> Counts:
        if simulator.t + 1 < self.first:
            return simulator.advance(steps)
        return simulator.advance_by_site(steps, tally["apart"])

    def finish(self, model: Model, controls: Controls, tally: Arrays) -> None:
        tally["sums"] = tally.pop("apart").astype(float)
