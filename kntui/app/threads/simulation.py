"""The thread that runs the watched pair. numpy and numba are imported on it, after the screen is up."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from kntui.app.threads.background import Background
from kntui.app.threads.pace import Clock
from kntui.scenarios.parameters import Parameters
from kntui.views.frame import Frame, Phase
from kntui_engine.controls import Change, Controls
from kntui_engine.models.kauffman import Kauffman
from kntui_engine.spec import PairSpec
from kntui_engine.watching.heatmaps.picture import Viewport
from kntui_engine.watching.heatmaps.registry import load_view

if TYPE_CHECKING:
    from kntui_engine.watching.watch import Watch

TINY_PAIR = PairSpec(Kauffman(8), transient=1)
LONG_TRANSIENT = 5e7  # site updates; a shorter one is finished even while paused, so there is a picture
DRAWING_SHARE = 0.08  # of the thread's time, at most


class Simulation(Background[Frame]):
    """Public methods are for the screen: each only queues a command."""

    def __init__(self, on_frame: Callable[[], object], fps: int) -> None:
        super().__init__(on_frame)
        self._frame_seconds = 1 / fps
        self._clock = Clock(self._frame_seconds)
        self._paused = False
        self._view = Parameters.view.default
        self._viewport = Viewport(1, 1)
        self._compiled = False

        self._blank = Frame(0, TINY_PAIR)
        """What all frames of this run share."""
        self._watch: Watch | None = None
        self._task: Iterator[None] | None = None
        """The start, or some steps, in slices."""
        self._finish_though_paused = False
        self._changes: deque[tuple[Controls, int]] = deque()
        self._single_steps = 0
        self._needs_frame = False
        self._next_frame_at = 0.0

    def begin(self, run: int, spec: PairSpec, seed: int, script: tuple[Change, ...]) -> None:
        def command() -> None:
            self._close()
            self._blank = Frame(run, spec)
            self._task = self._start_pair(spec, seed, script)
            self._finish_though_paused = True
            self._changes.clear()
            self._single_steps = 0

        self._send(command)

    def change(self, controls: Controls, kick: int = 0) -> None:
        """Set the controls, and flip `kick` sites."""
        self._send(lambda: self._changes.append((controls, kick)))

    def set_pace(self, pace: float, paused: bool) -> None:
        def command() -> None:
            self._clock.restart(pace)
            self._paused = paused
            self._finish_though_paused = False
            self._needs_frame = True

        self._send(command)

    def step(self) -> None:
        def command() -> None:
            if self._task and not self._finish_though_paused:
                self._finish_though_paused = True  # the step that a pause interrupted counts as this one
            else:
                self._single_steps += 1

        self._send(command)

    def look_through(self, view: str, viewport: Viewport) -> None:
        def command() -> None:
            self._view = view
            self._viewport = viewport
            self._needs_frame = True

        self._send(command)

    def _start_pair(self, spec: PairSpec, seed: int, script: tuple[Change, ...]) -> Iterator[None]:
        import kntui.views.pair  # noqa: F401  (so that the screen need not wait for plotext)
        from kntui_engine.watching.watch import Watch

        if not self._compiled:  # while the screen still says "loading"
            for _ in Watch(TINY_PAIR, 0).start():
                pass
            self._compiled = True
            yield
        self._watch = Watch(spec, seed, script)
        self._next_frame_at = time.monotonic() + self._frame_seconds  # no flash of progress for a short transient
        yield from self._watch.start()
        self._next_frame_at = 0.0
        self._clock.restart()

    def _work(self) -> float | None:
        wait = self._continue_task(self._task) if self._task else self._choose_task()
        if not (self._needs_frame and self._watch):
            return wait
        until_frame = self._next_frame_at - time.monotonic()
        if until_frame > 0:
            return until_frame if wait is None else min(wait, until_frame)
        self._publish_frame(self._watch)
        return 0.0

    def _continue_task(self, task: Iterator[None]) -> float | None:
        spec = self._blank.spec
        starting = self._watch is None or self._watch.history is None
        soon_started = self._watch is None or (starting and spec.n * spec.transient <= LONG_TRANSIENT)
        if self._paused and not (self._finish_though_paused or soon_started):
            return None
        try:
            next(task)
            self._needs_frame |= starting  # to show progress
        except StopIteration:
            self._task = None
            self._finish_though_paused = False
            self._needs_frame = True
        return 0.0

    def _choose_task(self) -> float | None:
        watch = self._watch
        if watch is None:
            return None
        while self._changes:
            watch.change(*self._changes.popleft())
            self._needs_frame = True
        if self._single_steps:
            self._single_steps -= 1
            self._task = watch.advance(1)
            self._finish_though_paused = True
            return 0.0
        if self._paused:
            return None
        wait = self._clock.seconds_to_wait(watch.steps_per_slice)
        if wait == 0:
            self._task = watch.advance(self._clock.take_due_steps(watch.steps_per_slice))
        return wait

    def _publish_frame(self, watch: "Watch") -> None:
        started = time.monotonic()
        self._publish(self._frame(watch))
        self._needs_frame = False
        interval = self._frame_seconds
        if self._clock.pace == math.inf:
            interval = max(interval, (time.monotonic() - started) / DRAWING_SHARE)
        elif self._clock.pace <= 1 / self._frame_seconds:
            interval *= 0.8  # every step gets its frame, even one that comes a little early
        self._next_frame_at = started + interval

    def _frame(self, watch: "Watch") -> Frame:
        from kntui_engine.watching.heatmaps.trail import Trail

        pair = watch.pair
        if watch.history is None:
            phase = Phase.TRANSIENT if pair.t > -pair.transient else Phase.BUILDING
            return replace(self._blank, phase=phase, progress=1 + pair.t / max(pair.transient, 1))
        return replace(
            self._blank,
            phase=Phase.READY,
            t=pair.t,
            differing=watch.differing,
            equal_since=watch.equal_since,
            q_when_equal=watch.q_when_equal,
            changes=tuple(watch.changes),
            steps_per_second=self._clock.measured_pace(pair.t),
            trace=watch.history.trace(),
            picture=load_view(self._view).picture(Trail(watch), self._viewport),
        )

    def _fail(self, why: str) -> None:
        self._close()
        self._publish(replace(self._blank, phase=Phase.FAILED, problem=why))

    def _close(self) -> None:
        self._watch = None
        self._task = None
