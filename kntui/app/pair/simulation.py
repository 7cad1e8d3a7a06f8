"""The thread that runs the watched pair. The thread imports numpy and numba after the screen has appeared."""

import math
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from kntui.app.ahead import compile_small_kernels_ahead
from kntui.app.background import Background
from kntui.app.pair.frame import Frame, Phase
from kntui.app.pair.maps.picture import ViewRequest
from kntui.app.pair.pace import DEFAULT_PACE, Clock, in_slow_motion, lead_in_steps, slowed
from kntui.app.pair.reveal import Reveal
from kntui_engine.controls import Change
from kntui_engine.models.kauffman import Kauffman
from kntui_engine.progress import Work, finish
from kntui_engine.spec import PairSpec

if TYPE_CHECKING:
    from kntui.app.pair.maps.source import Memory
    from kntui_engine.simulate.pair.watched_pair import WatchedPair

TINY_PAIR = PairSpec(Kauffman(8), transient=1)
LONG_TRANSIENT = 5e7
"""The number of site updates up to which a transient is finished even while paused, so that there is a picture."""
DRAWING_SHARE = 0.08
"""The largest share of the thread's time that goes into making frames when the pair runs at full speed."""
KICK_SECONDS = 0.6
"""The time for which the pair waits after a kick, so that the user can see the flipped sites."""


@dataclass(frozen=True)
class Presentation:
    """The options for showing a run on screen. The options do not affect the numbers."""

    slow_motion: bool = True
    """True to show the end of the transient, and to slow down after the transient and after a kick."""
    last_step: int | None = None
    """The step at which the run stops, or None to run without end."""
    reveal: Reveal = Reveal.ALL
    """A tour shows only the part of the screen that its captions have introduced."""
    offers_keys: bool = True
    """False if the panels show no keys on their borders."""


class Edit(NamedTuple):
    """New values for some of the controls, and the number of sites to flip. The other controls stay as they are."""

    controls: dict[str, Any]
    kick: int = 0


def _take_steps(watch: "WatchedPair", steps: int) -> Work[None]:
    """Take the steps, and yield only while some are left. A pause then never finds a task with nothing to do."""
    end = watch.pair.t + steps
    for _ in watch.advance(steps):
        if watch.pair.t < end:
            yield None


class Simulation(Background[Frame]):
    """The thread that runs the watched pair.

    The pair's owner calls the methods that steer it, which only queue an instruction.
    """

    def __init__(self, on_frame: Callable[[], object], fps: int) -> None:
        super().__init__(on_frame)
        self._frame_seconds = 1 / fps
        self._clock = Clock(self._frame_seconds)
        self._paused = False
        self._pace: float = DEFAULT_PACE
        self._request = ViewRequest()
        self._compiled = False
        self._wanted: tuple[object, ...] = ()
        """The last arguments of `want`. Only the owner's thread uses this value."""

        self._blank = Frame(0, TINY_PAIR)
        """A frame with only the fields that do not come from the pair."""
        self._presentation = Presentation()
        self._watch: WatchedPair | None = None
        self._memory: Memory | None = None
        self._frame_of: Callable[[Frame, ViewRequest], Frame] | None = None
        self._task: Work[None] | None = None
        """The work in progress, which is either starting the pair or taking some steps. The task runs in slices."""
        self._finish_though_paused = False
        self._edits: deque[Edit] = deque()
        self._single_steps = 0
        self._needs_frame = False
        self._next_frame_at = 0.0

    def begin(self, blank: Frame, seed: int, script: tuple[Change, ...]) -> None:
        def instruction() -> None:
            self._close()
            self._blank = blank
            self._task = self._start_pair(blank.spec, seed, script)
            self._finish_though_paused = True
            self._edits.clear()
            self._single_steps = 0

        self._send(instruction)

    def edit(self, edit: Edit) -> None:
        self._send(lambda: self._edits.append(edit))

    def want(self, pace: float, paused: bool, presentation: Presentation, request: ViewRequest) -> None:
        """Say how the pair should run and what its frames should show, unless the thread has been told already."""

        def instruction() -> None:
            if (pace, paused) != (self._pace, self._paused):
                self._clock.restart()
                self._finish_though_paused = False
            self._pace = pace
            self._paused = paused
            self._presentation = presentation
            self._request = request
            self._needs_frame = True

        if self._wanted != (pace, paused, presentation, request):
            self._wanted = pace, paused, presentation, request
            self._send(instruction)

    def step(self) -> None:
        def instruction() -> None:
            # A step that was interrupted by a pause counts as the requested step.
            if self._finish_though_paused or not (self._task and self._watch and self._watch.started):
                self._single_steps += 1
            self._finish_though_paused = True

        self._send(instruction)

    def _start_pair(self, spec: PairSpec, seed: int, script: tuple[Change, ...]) -> Work[None]:
        # The charts are imported here, so that the screen does not have to wait for plotext.
        import_module("kntui.charts.drawing")
        from kntui.app.pair.capture import frame_of
        from kntui.app.pair.maps.source import Memory
        from kntui_engine.simulate.pair.cycle_finder import CycleFinder
        from kntui_engine.simulate.pair.watched_pair import WatchedPair

        # A tiny pair makes numba compile its kernels while the screen still says "loading".
        if not self._compiled:
            tiny = WatchedPair(TINY_PAIR, 0)
            # A run of no steps needs no network, and only the largest kernel. Another core compiles the rest.
            compile_small_kernels_ahead()
            tiny.pair.advance(0)
            finish(tiny.start())
            frame_of(tiny, CycleFinder(tiny), Memory(), self._blank, ViewRequest())
            self._compiled = True
            yield None
        watch = self._new_pair(spec, seed, script)
        # The sites stay in place if the user is editing a site, or is about to watch the response to a hold.
        if self._memory is None or (self._request.site is None and self._blank.intervention is None):
            self._memory = Memory()
        if watch.recorder and spec.n * spec.transient <= LONG_TRANSIENT:
            yield from self._memory.row_order.preview(self._new_pair(spec, seed, script))
        self._watch = watch
        self._frame_of = partial(frame_of, self._watch, CycleFinder(self._watch), self._memory)
        # The first frame is delayed, so that a short transient does not flash a progress bar.
        self._next_frame_at = time.monotonic() + self._frame_seconds
        # A paused pair skips the lead-in and waits at t = 0.
        opens = self._presentation.slow_motion and not self._paused
        yield from self._watch.start(min(lead_in_steps(self._pace), spec.transient) if opens and not spec.flip else 0)
        self._next_frame_at = 0.0
        self._clock.restart()

    def _new_pair(self, spec: PairSpec, seed: int, script: tuple[Change, ...]) -> "WatchedPair":
        from kntui_engine.simulate.pair.course import CourseRecorder
        from kntui_engine.simulate.pair.watched_pair import MOST_NAMED_SITES_KEPT, WatchedPair

        watch = WatchedPair(spec, seed, script)
        if spec.model.names and spec.n <= MOST_NAMED_SITES_KEPT:
            earlier = list(self._blank.intervention.earlier_steps) if self._blank.intervention else []
            # The last step of the earlier run is this run's t = 0.
            watch.recorder = CourseRecorder(spec.n, earlier[:-1] or earlier)
        return watch

    def _work(self) -> float | None:
        wait = self._continue_task(self._task) if self._task else self._choose_task()
        if not (self._needs_frame and self._watch):
            return wait
        until_frame = self._next_frame_at - time.monotonic()
        if until_frame > 0:
            return until_frame if wait is None else min(wait, until_frame)
        self._publish_frame(self._watch)
        return 0.0

    def _continue_task(self, task: Work[None]) -> float | None:
        spec = self._blank.spec
        starting = self._watch is None or not self._watch.started
        soon_started = self._watch is None or (starting and spec.n * spec.transient <= LONG_TRANSIENT)
        # A change can only be made between tasks, so steps that a pause interrupted are finished for it.
        change_is_waiting = bool(self._edits) and not starting
        if self._paused and not (self._finish_though_paused or soon_started or change_is_waiting):
            return None
        try:
            next(task)
            # Frames are published while the pair starts, to show the progress.
            self._needs_frame |= starting
        except StopIteration:
            self._task = None
            self._finish_though_paused = False
            self._needs_frame = True
        return 0.0

    def _choose_task(self) -> float | None:
        watch = self._watch
        if watch is None:
            return None
        self._make_changes(watch)
        if self._single_steps:
            self._single_steps -= 1
            self._task = _take_steps(watch, 1)
            self._finish_though_paused = True
            return 0.0
        last_step = self._presentation.last_step
        most_steps = watch.steps_per_slice if last_step is None else last_step - watch.pair.t
        if self._paused or most_steps <= 0:
            return None
        self._clock.set_pace(self._present_pace(watch))
        wait = self._clock.seconds_to_wait(most_steps)
        if wait == 0:
            self._task = _take_steps(watch, self._clock.take_due_steps(most_steps))
        return wait

    def _make_changes(self, watch: "WatchedPair") -> None:
        while self._edits:
            controls, kick = self._edits[0]
            if kick and watch.pair.t < 0:
                # A kick waits for the end of the transient, because a saved run can only repeat it from then on.
                return
            self._edits.popleft()
            self._blank = replace(self._blank, edits_made=self._blank.edits_made + 1)
            watch.change(watch.pair.controls._replace(**controls), kick)
            self._needs_frame = True
            if kick:
                self._clock.restart(KICK_SECONDS)

    def _present_pace(self, watch: "WatchedPair") -> float:
        if self._blank.intervention and (pace := in_slow_motion(self._pace, watch.pair.t)) < self._pace:
            # Equal cells respond to a hold too, and at a fast pace the response would be over within one frame.
            return pace
        nothing_to_see = watch.differing == 0 and watch.pair.t >= 0
        if nothing_to_see or not self._presentation.slow_motion:
            return self._pace
        last_kick = next((change.t for change in reversed(watch.changes) if change.kick), 0)
        return slowed(self._pace, watch.pair.t - last_kick)

    def _publish_frame(self, watch: "WatchedPair") -> None:
        assert self._frame_of is not None
        started = time.monotonic()
        measured = self._clock.measured_pace(watch.pair.t)
        blank = replace(self._blank, pace=self._present_pace(watch), steps_per_second=measured)
        self._publish(self._frame_of(blank, self._request))
        self._needs_frame = False
        interval = self._frame_seconds
        if self._clock.pace == math.inf:
            interval = max(interval, (time.monotonic() - started) / DRAWING_SHARE)
        elif self._clock.pace <= 1 / self._frame_seconds:
            # The interval is shortened, so that even a step that comes a little early gets its own frame.
            interval *= 0.8
        self._next_frame_at = started + interval

    def _fail(self, why: str) -> None:
        self._close()
        self._publish(replace(self._blank, phase=Phase.FAILED, problem=why))

    def _close(self) -> None:
        self._watch = None
        self._frame_of = None
        self._task = None
