"""Keeps a pair to a number of steps per second."""

import math
import time
from collections import deque

PACES = (0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 500, 2000, 10_000, math.inf)
DEFAULT_PACE = 15
SLOW_MOTION = ((14, 3), (30, 8))
"""Until this many steps after the coupling begins, or after a kick: at most this pace. Most of D goes by then."""
LEAD_IN_SECONDS = 2


def next_pace(pace: float, direction: int) -> float:
    if direction > 0:
        return next((faster for faster in PACES if faster > pace), pace)
    return next((slower for slower in reversed(PACES) if slower < pace), pace)


def slowed(pace: float, steps_since_event: int) -> float:
    """Someone who has asked for more than the usual pace gets no slow motion."""
    if pace <= DEFAULT_PACE:
        for steps, slow_pace in SLOW_MOTION:
            if steps_since_event < steps:
                return min(pace, slow_pace)
    return pace


def lead_in_steps(pace: float) -> int:
    """The last steps of the transient, which are shown so that the networks are first seen apart."""
    return math.ceil(LEAD_IN_SECONDS * slowed(min(pace, DEFAULT_PACE), 0))


class Clock:
    def __init__(self, frame_seconds: float) -> None:
        self.pace: float = DEFAULT_PACE
        self._frame_seconds = frame_seconds
        self._stepped_until = 0.0
        self._sightings: deque[tuple[float, int]] = deque(maxlen=16)

    def restart(self, delay: float = 0.0) -> None:
        self._stepped_until = time.monotonic() + delay
        self._sightings.clear()

    def set_pace(self, pace: float) -> None:
        if pace != self.pace:
            self.pace = pace
            self._sightings.clear()

    def seconds_to_wait(self, most_steps: int) -> float:
        """Until a frame's worth of steps is due."""
        if self.pace == math.inf:
            return 0.0
        now = time.monotonic()
        longest_lag = max(0.25, 2 / self.pace)  # no rush to make up for lost time
        self._stepped_until = max(self._stepped_until, now - longest_lag)
        steps_per_frame = min(max(1, int(self.pace * self._frame_seconds)), most_steps)
        return max(self._stepped_until + steps_per_frame / self.pace - now, 0.0)

    def take_due_steps(self, most_steps: int) -> int:
        if self.pace == math.inf:
            return most_steps
        due = int((time.monotonic() - self._stepped_until) * self.pace)
        steps = min(max(due, 1), most_steps)
        self._stepped_until += steps / self.pace
        return steps

    def measured_pace(self, t: int) -> float:
        """Over the last few calls; 0 until they span long enough."""
        now = time.monotonic()
        self._sightings.append((now, t))
        then, t_then = self._sightings[0]
        return (t - t_then) / (now - then) if now > then + max(0.3, 4 / self.pace) else 0.0
