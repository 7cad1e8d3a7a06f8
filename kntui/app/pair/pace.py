"""The pace of a watched pair, in steps per second, and the clock that keeps to it."""

import math
import time
from collections import deque

PACES = (0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 500, 2000, 10_000, math.inf)
DEFAULT_PACE = 15
SLOW_MOTION = ((9, 3), (18, 10))
"""The stages of slow motion, as (steps, pace).

The pair runs no faster than `pace` until `steps` steps after the start of the coupling or after a kick. Most of the
fall in D happens within these steps.
"""
FASTEST_PACE_WITH_SLOW_MOTION = 30
LEAD_IN_SECONDS = 2


def next_pace(pace: float, direction: int) -> float:
    if direction > 0:
        return next((faster for faster in PACES if faster > pace), pace)
    return next((slower for slower in reversed(PACES) if slower < pace), pace)


def in_slow_motion(pace: float, steps_since_event: int) -> float:
    return next((min(pace, slow_pace) for steps, slow_pace in SLOW_MOTION if steps_since_event < steps), pace)


def slowed(pace: float, steps_since_event: int) -> float:
    """Return the pace after slow motion is applied. Whoever asks for a fast pace wants no slow motion."""
    return in_slow_motion(pace, steps_since_event) if pace <= FASTEST_PACE_WITH_SLOW_MOTION else pace


def lead_in_steps(pace: float) -> int:
    """Return how many of the transient's last steps are shown, so that the user first sees the networks apart."""
    return math.ceil(LEAD_IN_SECONDS * slowed(min(pace, DEFAULT_PACE), 0))


class Clock:
    """A clock that says when the next steps are due, and measures the pace that is actually reached."""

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
        """Return the seconds until the steps of the next frame are due."""
        if self.pace == math.inf:
            return 0.0
        now = time.monotonic()
        # The lag is limited, so that the pair does not rush to make up for lost time.
        longest_lag = max(0.25, 2 / self.pace)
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
        """Record the step `t`, and return the steps per second over the last few calls.

        The result is 0 until those calls span enough time.
        """
        now = time.monotonic()
        self._sightings.append((now, t))
        then, t_then = self._sightings[0]
        return (t - t_then) / (now - then) if now > then + max(0.3, 4 / self.pace) else 0.0
