"""A pair that a user watches: its history, the changes made to it, and the time at which it synchronized."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kntui_engine.arrays import Counts, Floats, as_digits
from kntui_engine.controls import Change, Controls
from kntui_engine.progress import Work
from kntui_engine.simulate.pair.course import LAST_FREE_STEPS, CourseRecorder
from kntui_engine.simulate.pair.history import History, Trace
from kntui_engine.simulate.pair.time_apart import TimeApart
from kntui_engine.spec import PairSpec
from kntui_engine.validity import FEWEST_SITES_FOR_A_THEORY

WORK_PER_SLICE = 2**26
"""The number of inputs read in one kernel call. A call takes about 20 ms, so the wait for the GIL after it is minor."""
LONGEST_WHOLE_STEP = 2**22
"""A step that reads more inputs than this is taken in several pieces."""
LATEST_STEPS = 200
MOST_NAMED_SITES_KEPT = 10_000
NO_THEORY = np.array([math.nan])


def _annealed_coefficients(spec: PairSpec) -> Floats:
    return np.array(spec.theories.annealed.coefficients, float) if spec.theories.annealed else NO_THEORY


class WatchedPair:
    """A running pair and the record of its run. Long work is done by generators, which yield after each short slice."""

    def __init__(self, spec: PairSpec, seed: int, script: Sequence[Change] = ()) -> None:
        """Create the pair, which `start` then builds. `script` holds changes to replay, each at its own time."""
        self.model = spec.model
        self.pair = spec.model.pair(spec.controls, spec.transient, seed, spec.trail_depth)
        self.started = False
        self.history: History | None = None
        """The distance from t = 0 onwards, or None until the transient is over."""
        self.changes: list[Change] = []
        self._first_states: tuple[str, ...] = ()
        self.differing = 0
        self.latest_counts: deque[int] = deque(maxlen=LATEST_STEPS + 1)
        """The numbers of differing sites in the latest steps, since the controls last changed."""
        self.equal_since: int | None = None
        """The time since which A and B have been equal, or None if they differ. A time in the transient is negative."""
        self.q_when_equal = spec.controls.q
        self.time_apart = TimeApart(spec.n)
        self.spec = spec
        self._seed = seed
        self.recorder: CourseRecorder | None = None
        """Set this before `start` to keep the values of the sites too."""
        self._script = deque(script)
        self._coefficients = _annealed_coefficients(spec)
        self._last_free_counts: deque[int] = deque(maxlen=LAST_FREE_STEPS + 1)
        self._met_in_transient = False

    def start(self, steps_left: int = 0) -> Work[None]:
        """Build the networks, and run the transient except for its last `steps_left` steps."""
        yield from self.pair.build()
        if self.spec.start:
            self.pair.set_states(self.spec.start_states)
        if self.spec.flip:  # B's own past plays no part, so the maps show it as the copy that it will become.
            self.pair.set_states(self.pair.networks[[0, 0]])
        self._count_differences()
        self._free_history = History(self.model.n, self.differing, math.nan)
        self._last_free_counts.append(self.differing)
        self._restart_latest_counts()
        if self.pair.t == 0:
            self._begin_coupling()
        yield from self.advance(self.pair.transient - steps_left)
        self.started = True

    @property
    def steps_per_slice(self) -> int:
        inputs_per_step = max(self.model.reads_per_step, 3 * self.model.n) + 768
        # Each flip by the noise costs as much as stepping twenty sites.
        noise_factor = 1 + int(20 * self.pair.controls.eta)
        return max(1, WORK_PER_SLICE // (inputs_per_step * noise_factor))

    def advance(self, steps: int, record: list[Counts] | None = None) -> Work[None]:
        """Take the steps, yielding after each slice. `record` receives each slice's counts of differing sites."""
        pair = self.pair
        end = pair.t + steps
        while pair.t < end:
            if self.model.reads_per_step > LONGEST_WHOLE_STEP:
                counts = yield from pair.step_in_parts()
            else:
                counts = pair.advance(min(self._next_stop(end) - pair.t, self.steps_per_slice))
            self._record(counts[:, 0])
            if record is not None:
                record.append(counts[:, 0])
            yield None

    def change(self, controls: Controls, kick: int = 0) -> None:
        """Set the controls for the following steps, and flip `kick` sites of B.

        Call this method only between steps. A kick is not allowed before t = 0.
        """
        was_locked = not (self.differing or self.pair.controls.eta) and controls != self.pair.controls
        self.pair.controls = controls
        self._coefficients = _annealed_coefficients(replace(self.spec, controls=controls))
        t = max(self.pair.t, 0)
        if self.changes and self.changes[-1].t == t and not self.changes[-1].kick:
            # No step was taken under the previous change, so this change replaces it.
            self.changes.pop()
        self.changes.append(Change(t, controls, kick))
        if kick and self.history:
            self.pair.kick(kick)
            self._count_differences()
        if self.history:
            # The theory knows nothing of a kick or of a lock, so it starts again from the real D.
            if (kick or was_locked) and not math.isnan(self.history.predicted):
                self.history.predicted = self.differing / self.model.n
            self._restart_latest_counts()

    def first_states(self) -> tuple[str, ...]:
        """Return the states of A and B at t = 0, or their present states before then.

        A large drawn network returns none, since it forgets where it began.
        """
        if self.model.n >= (MOST_NAMED_SITES_KEPT if self.model.names else FEWEST_SITES_FOR_A_THEORY):
            return ()
        return self._first_states or tuple(map(as_digits, self.pair.networks))

    def controls_of_step(self, t: int) -> Controls:
        """Return the controls under which the step to time t was taken."""
        if t <= 0:
            return self.spec.controls.free()
        earlier = [change for change in self.changes if change.t < t]
        return earlier[-1].controls if earlier else self.spec.controls

    def free_trace(self) -> Trace:
        """Return D for the latest few steps of the transient.

        If A and B became equal during the transient, the trace covers the whole transient so far, to show how they met.
        """
        if self._met_in_transient:
            trace = self._free_history.trace()
            return replace(trace, first=trace.first - self.pair.transient, last=trace.last - self.pair.transient)
        distance = np.array(self._last_free_counts) / self.model.n
        times = np.arange(1 - len(distance), 1) + min(self.pair.t, 0)
        return Trace(times, times, distance, np.full(len(distance), math.nan))

    def _next_stop(self, end: int) -> int:
        """Return the latest time at which a slice may end: `end`, the end of the transient or a scripted change."""
        if self.recorder:
            end = min(end, self.recorder.due)
        if self.history is None:
            return min(end, 0)
        return min(end, self._script[0].t) if self._script else end

    def _record(self, counts: Counts) -> None:
        self._note_latest_steps(counts)
        self._keep_step(is_change=False)
        self.latest_counts.extend(counts[-LATEST_STEPS - 1 :].tolist())
        if self.history:
            self.history.extend(counts, self._coefficients)
            self._follow_script()
            return
        self._free_history.extend(counts, NO_THEORY)
        self._last_free_counts.extend(counts[-LAST_FREE_STEPS - 1 :].tolist())
        self._met_in_transient = self.differing == 0 and not self.spec.flip
        if self.pair.t == 0:
            self._begin_coupling()

    def _begin_coupling(self) -> None:
        if self.spec.flip:
            self.pair.damage([self.spec.flip], self.model.held_sites, self._seed)
            self._count_differences()
        start = self.spec.start_of_theories(self.differing / self.model.n)
        annealed = self.spec.theories.annealed
        predicted = float(annealed.trajectory(self.pair.transient, 0, start)[0]) if annealed else math.nan
        self.history = History(self.model.n, self.differing, predicted)
        self._first_states = self.first_states()
        self._restart_latest_counts()
        self._follow_script()

    def _restart_latest_counts(self) -> None:
        self.latest_counts.clear()
        self.latest_counts.append(self.differing)
        self._keep_step(is_change=True)

    def _keep_step(self, is_change: bool) -> None:
        if self.recorder:
            self.recorder.keep(self.pair.t, self.pair.trail[self.pair.t % len(self.pair.trail)], is_change)

    def _count_differences(self) -> None:
        self.differing = int(self.pair.differing()[0])
        self.equal_since = None if self.differing else self.pair.t
        self.q_when_equal = self.pair.controls.q

    def _note_latest_steps(self, counts: Counts) -> None:
        """Update `differing`, `equal_since` and `q_when_equal` from the counts of the latest slice."""
        self.differing = int(counts[-1])
        if self.differing:
            self.equal_since = None
            return
        apart = np.flatnonzero(counts)
        if len(apart) or self.equal_since is None:
            first_equal = int(apart[-1]) + 1 if len(apart) else 0
            self.equal_since = self.pair.t - len(counts) + 1 + first_equal
            self.q_when_equal = self.pair.controls.q

    def _follow_script(self) -> None:
        while self._script and self._script[0].t <= self.pair.t:
            due = self._script.popleft()
            self.change(due.controls._replace(alpha=self.pair.controls.alpha), min(due.kick, self.model.n))
