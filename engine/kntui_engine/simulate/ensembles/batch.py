"""A batch runs the blocks of several ensembles on any `concurrent.futures` executor.

Each finished block is folded into its ensemble, which means that its sums are added to the ensemble's sums. Blocks are
always folded in the same order, whatever the order in which they finish.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass
from itertools import islice

import numpy as np

from kntui_engine.arrays import Arrays
from kntui_engine.progress import Work
from kntui_engine.simulate.ensembles.blocks import BlockProgress, run_leg
from kntui_engine.simulate.ensembles.ensemble import Ensemble

LOOKAHEAD = 8
"""The number of blocks per slot that may be submitted and not yet folded. This limit bounds the memory in use."""


@dataclass(frozen=True)
class Workers:
    """An executor, and the way in which a batch should use it."""

    executor: Executor
    slots: int
    """The number of blocks that may run at the same time."""
    leg_seconds: float
    watch_over: Callable[[], None] = lambda: None
    """A check that the batch calls while it waits. The check raises an error if the workers are lost for good."""


class Batch:
    """Several ensembles that run together. A block's position is its number in their common order of work."""

    def __init__(self, ensembles: Sequence[Ensemble]) -> None:
        self.ensembles = ensembles
        self.folded = 0
        """The number of blocks that have been added to their ensembles."""
        self.started: dict[int, BlockProgress] = {}
        """The progress of each block that is under way, or finished and waiting to be folded, by position."""
        self.cost = sum(self._block_cost(ensemble) * ensemble.blocks for ensemble in ensembles)
        self._folded_cost = 0.0
        self._window: dict[int, tuple[Ensemble, int]] = {}
        """The ensemble and the block index of each block that is submitted and not yet folded, by position."""

    @staticmethod
    def _block_cost(ensemble: Ensemble, t: int | None = None) -> float:
        """Return the cost of running one block up to time t, or to its end if t is None."""
        end = ensemble.measure.last if t is None else t
        return ensemble.cost_per_step * (ensemble.spec.transient + 1 + end)

    @property
    def cost_done(self) -> float:
        cost = self._folded_cost
        for position, progress in self.started.items():
            if position in self._window:
                ensemble, _ = self._window[position]
                cost += self._block_cost(ensemble, int(progress.arrays["t"]))
        return cost

    def arrays(self) -> Arrays:
        """Return all the work done so far, as named arrays from which `restore` can resume the batch."""
        arrays = {"folded": np.array(self.folded)}
        for number, ensemble in enumerate(self.ensembles):
            arrays |= {f"ensemble/{number}/{name}": array for name, array in ensemble.arrays.items()}
        for position, progress in self.started.items():
            arrays |= {f"block/{position}/{name}": array for name, array in progress.arrays.items()}
        return arrays

    def restore(self, arrays: Arrays) -> None:
        self.folded = int(arrays.pop("folded"))
        for key, array in arrays.items():
            owner, number, name = key.split("/")
            if owner == "ensemble":
                self.ensembles[int(number)].arrays[name][...] = array
            else:
                self.started.setdefault(int(number), BlockProgress({})).arrays[name] = array

    def _order(self) -> Iterator[tuple[Ensemble, int]]:
        """Yield the ensemble and the index of every block, in the order of work.

        The ensembles are interleaved, so that all series appear early and their errors shrink together.
        """

        def blocks_of(number: int) -> Iterator[tuple[float, int, int]]:
            count = self.ensembles[number].blocks
            return ((index / count, number, index) for index in range(count))

        for _, number, index in heapq.merge(*map(blocks_of, range(len(self.ensembles)))):
            yield self.ensembles[number], index

    def run(self, workers: Workers) -> Work[None]:
        """Run the remaining blocks, yielding at least ten times per second.

        The work pauses while the caller does not iterate. Closing the generator cancels the work.
        """
        order = self._order()
        self._folded_cost = sum(self._block_cost(ensemble) for ensemble, _ in islice(order, self.folded))
        running: dict[Future[BlockProgress], int] = {}
        next_position = self.folded

        def submit(position: int) -> None:
            if not self._is_finished(position):
                ensemble, index = self._window[position]
                progress = self.started.get(position)
                leg = workers.executor.submit(run_leg, ensemble.block(index), progress, workers.leg_seconds)
                running[leg] = position

        try:
            while True:
                while len(running) < workers.slots and len(self._window) < LOOKAHEAD * workers.slots:
                    if (item := next(order, None)) is None:
                        break
                    self._window[next_position] = item
                    submit(next_position)
                    next_position += 1
                if not self._window:
                    return
                self._fold_finished()
                yield None
                workers.watch_over()
                for leg in wait(running, timeout=0.1, return_when=FIRST_COMPLETED).done:
                    position = running.pop(leg)
                    self.started[position] = leg.result()
                    submit(position)
        finally:
            for leg in running:
                leg.cancel()

    def _is_finished(self, position: int) -> bool:
        return position in self.started and self.started[position].finished

    def _fold_finished(self) -> None:
        while self.folded in self._window and self._is_finished(self.folded):
            ensemble, index = self._window.pop(self.folded)
            ensemble.fold(index, self.started.pop(self.folded).arrays)
            self._folded_cost += self._block_cost(ensemble)
            self.folded += 1
