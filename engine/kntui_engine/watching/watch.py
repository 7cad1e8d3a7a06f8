"""A pair that someone watches: its history, the changes made to it, and when it synchronized."""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from kntui_engine.kernels.pair import Pair
from kntui_engine.spec import Change, PairSpec, trail_depth
from kntui_engine.theory.prediction import annealed_map
from kntui_engine.watching.history import History

WORK_PER_SLICE = 1 << 26  # inputs read in one kernel call: 20 ms, so that waiting for the GIL after it costs little
LONGEST_WHOLE_STEP = 1 << 22  # inputs; a longer step is taken in parts


class Watch:
    """All long work is done by generators, which yield after each short slice."""

    def __init__(self, spec: PairSpec, seed: int, script: Sequence[Change] = ()) -> None:
        """`script` holds changes to make again, each at its time."""
        self.pair = Pair(spec, seed, trail_depth(spec.n))
        self.history: History | None = None
        self.changes: list[Change] = []
        self.differing = 0
        self.equal_since: int | None = None
        self.q_when_equal = spec.q
        self._script = deque(script)
        self._coefficients = self._annealed_coefficients()

    def start(self) -> Iterator[None]:
        """Build the networks and run the transient."""
        yield from self.pair.build()
        yield from self.advance(-self.pair.t)
        spec, model = self.pair.spec, annealed_map(self.pair.spec)
        self._note_state()
        predicted = model.after_transient(spec.transient) if model else math.nan
        self.history = History(spec.n, self.differing, predicted)
        self.history.extend(np.zeros(0, np.int32), self._coefficients)  # compile before the clock starts
        self._follow_script()

    @property
    def steps_per_slice(self) -> int:
        spec = self.pair.spec
        return max(1, WORK_PER_SLICE // ((spec.n + 256) * max(spec.k, 3) * (1 + int(20 * spec.eta))))

    def advance(self, steps: int) -> Iterator[None]:
        pair, end = self.pair, self.pair.t + steps
        while pair.t < end:
            if pair.spec.n * pair.spec.k > LONGEST_WHOLE_STEP:
                counts = (yield from pair.step_in_parts())[:, 0]
            else:
                stop = min(end, self._script[0].t) if self._script else end
                counts = pair.advance(min(stop - pair.t, self.steps_per_slice))[:, 0]
            if self.history:
                self.history.extend(counts, self._coefficients)
                self.differing = int(counts[-1])
                apart = np.flatnonzero(counts)
                if self.differing:
                    self.equal_since = None
                elif len(apart) or self.equal_since is None:
                    self.equal_since = pair.t - len(counts) + 1 + (int(apart[-1]) + 1 if len(apart) else 0)
                    self.q_when_equal = pair.spec.q
                self._follow_script()
            yield

    def change(self, q: float, eta: float, drive: bool, kick: int = 0) -> None:
        """Set the controls from now on. Only between steps."""
        self.pair.spec = replace(self.pair.spec, q=q, eta=eta, drive=drive)
        self._coefficients = self._annealed_coefficients()
        t = max(self.pair.t, 0)
        if self.changes and self.changes[-1].t == t and not self.changes[-1].kick:
            self.changes.pop()
        self.changes.append(Change(t, q, eta, drive, kick))
        if kick and self.history:
            self.pair.kick(kick)
            self.history.predicted += kick / self.pair.spec.n * (1 - 2 * self.history.predicted)
            self._note_state()

    def _annealed_coefficients(self) -> np.ndarray:
        model = annealed_map(self.pair.spec)
        return np.array(model.coefficients if model else [math.nan], float)

    def _note_state(self) -> None:
        self.differing = int(self.pair.differing()[0])
        self.equal_since = None if self.differing else self.pair.t
        self.q_when_equal = self.pair.spec.q

    def _follow_script(self) -> None:
        while self._script and self._script[0].t <= self.pair.t:
            due = self._script.popleft()
            self.change(due.q, due.eta, due.drive, min(due.kick, self.pair.spec.n))
