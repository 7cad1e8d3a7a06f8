"""The thread that runs the watched pair. numpy and numba are imported on it, after the screen is up."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING

from kntui.app.threads.background import Background
from kntui.views.frame import Frame
from kntui_engine.spec import Change, PairSpec

if TYPE_CHECKING:
    from kntui_engine.watching.watch import Watch

PACES = (1, 2, 4, 8, 15, 30, 60, 120, 500, 2000, 10_000, math.inf)
DEFAULT_PACE = 15
LONG_TRANSIENT = 5e7  # site updates; a shorter one is finished even while paused, so there is a picture
DRAWING_SHARE = 0.08  # of the thread's time, at most


class Simulation(Background[Frame]):
    """Public methods are for the screen: each only queues a command."""

    def __init__(self, on_frame: Callable[[], object], fps: int) -> None:
        super().__init__(on_frame)
        self._interval = 1 / fps
        self._blank = Frame(0, PairSpec(1))
        self._watch: Watch | None = None
        self._task: Iterator[None] | None = None
        self._edits: deque[tuple[PairSpec, int]] = deque()
        self._viewport = ("grid", 1, 1, 2)
        self._pace: float = DEFAULT_PACE
        self._paused = self._finish_task = self._stale = self._compiled = False
        self._single_steps = 0
        self._clock = self._next_frame = 0.0
        self._marks: deque[tuple[float, int]] = deque(maxlen=16)

    def begin(self, run: int, spec: PairSpec, seed: int, script: tuple[Change, ...]) -> None:
        def command() -> None:
            self._close()
            self._blank, self._task, self._finish_task = Frame(run, spec), self._prepare(spec, seed, script), True
            self._edits.clear()
            self._single_steps = 0

        self._send(command)

    def edit(self, spec: PairSpec, kick: int = 0) -> None:
        """Take q, eta and the coupling from `spec`, and flip `kick` sites."""
        self._send(lambda: self._edits.append((spec, kick)))

    def set_pace(self, pace: float, paused: bool) -> None:
        def command() -> None:
            self._pace, self._paused, self._finish_task, self._stale = pace, paused, False, True
            self._restart_clock()

        self._send(command)

    def step(self) -> None:
        def command() -> None:
            if self._task and not self._finish_task:
                self._finish_task = True
            else:
                self._single_steps += 1

        self._send(command)

    def look_through(self, view: str, columns: int, rows: int, dots: int) -> None:
        def command() -> None:
            self._viewport, self._stale = (view, max(columns, 1), max(rows, 1), dots), True

        self._send(command)

    def _prepare(self, spec: PairSpec, seed: int, script: tuple[Change, ...]) -> Iterator[None]:
        from kntui_engine.watching.watch import Watch

        if not self._compiled:  # on a tiny pair, while the screen still says "loading"
            import_module("kntui.views.live")
            self._watch = Watch(PairSpec(8, transient=1), 0)
            for _ in self._watch.start():
                pass
            self._watch, self._compiled = None, True
            yield
        self._watch = Watch(spec, seed, script)
        self._next_frame = time.monotonic() + self._interval  # no flash of progress for a short transient
        yield from self._watch.start()
        self._next_frame = 0.0
        self._restart_clock()

    def _restart_clock(self) -> None:
        self._clock = time.monotonic()
        self._marks.clear()

    def _work(self) -> float | None:
        wait = self._advance()
        now = time.monotonic()
        if self._stale and self._watch:
            if now < self._next_frame:
                return min(math.inf if wait is None else wait, self._next_frame - now)
            self._publish(self._frame(self._watch, now))
            drawing = (time.monotonic() - now) / DRAWING_SHARE if self._pace == math.inf else 0
            self._next_frame = now + max(self._interval * (0.8 if self._pace <= 1 / self._interval else 1), drawing)
            self._stale = False
            return 0.0
        return wait

    def _advance(self) -> float | None:
        watch, spec = self._watch, self._blank.spec
        if self._task:
            short = not (watch and (watch.history or spec.n * spec.transient > LONG_TRANSIENT))
            if self._paused and not (self._finish_task or short):
                return None
            try:
                next(self._task)
                self._stale |= not (watch and watch.history)
            except StopIteration:
                self._task, self._finish_task, self._stale = None, False, True
            return 0.0
        if watch is None:
            return None
        while self._edits:
            controls, kick = self._edits.popleft()
            watch.change(controls.q, controls.eta, controls.drive, kick)
            self._stale = True
        if self._single_steps:
            self._single_steps -= 1
            self._task, self._finish_task = watch.advance(1), True
            return 0.0
        return None if self._paused else self._take_due_steps(watch)

    def _take_due_steps(self, watch: "Watch") -> float:
        steps, now = watch.steps_per_slice, time.monotonic()
        if self._pace < math.inf:
            a_frame = min(max(1, int(self._pace * self._interval)), steps)
            self._clock = max(self._clock, now - max(0.25, 2 / self._pace))  # no rush to make up for lost time
            if (wait := self._clock + a_frame / self._pace - now) > 0:
                return wait
            steps = max(1, min(steps, int((now - self._clock) * self._pace)))
            self._clock += steps / self._pace
        self._task = watch.advance(steps)
        return 0.0

    def _frame(self, watch: "Watch", now: float) -> Frame:
        from kntui_engine.watching.pictures import Viewport, project

        pair = watch.pair
        if watch.history is None:
            done = 1 + pair.t / max(pair.spec.transient, 1)
            return replace(
                self._blank, phase="transient" if pair.t > -pair.spec.transient else "building", progress=done
            )
        self._marks.append((now, pair.t))
        then, t_then = self._marks[0]
        return replace(
            self._blank,
            phase="ready",
            t=pair.t,
            differing=watch.differing,
            equal_since=watch.equal_since,
            q_when_equal=watch.q_when_equal,
            changes=tuple(watch.changes),
            steps_per_second=(pair.t - t_then) / (now - then) if now > then + 0.3 else 0.0,
            trace=watch.history.trace(),
            picture=project(pair, Viewport(*self._viewport)),
        )

    def _fail(self, why: str) -> None:
        self._close()
        self._publish(replace(self._blank, phase="failed", problem=why))

    def _close(self) -> None:
        self._watch = self._task = None
