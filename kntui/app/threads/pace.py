"""Keeps a pair to a number of steps per second."""

import math
import time
from collections import deque

PACES = (1, 2, 4, 8, 15, 30, 60, 120, 500, 2000, 10_000, math.inf)
DEFAULT_PACE = 15


def next_pace(pace: float, direction: int) -> float:
    position = PACES.index(pace) + direction
    return PACES[min(max(position, 0), len(PACES) - 1)]


class Clock:
    def __init__(self, frame_seconds: float) -> None:
        self.pace: float = DEFAULT_PACE
        self._frame_seconds = frame_seconds
        self._stepped_until = 0.0
        self._sightings: deque[tuple[float, int]] = deque(maxlen=16)

    def restart(self, pace: float | None = None) -> None:
        self.pace = pace or self.pace
        self._stepped_until = time.monotonic()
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
        return (t - t_then) / (now - then) if now > then + 0.3 else 0.0
