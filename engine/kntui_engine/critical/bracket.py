"""Brackets q_c by the way ln D bends against ln t: upwards below q_c, downwards above it."""

from dataclasses import dataclass, replace

import numpy as np

from kntui_engine.critical.scan import Curves

FLAT_SLOPE = 0.03
EARLIEST_END = 12.0
MAX_SCATTER = 0.3
"""Once pairs scatter this much about their mean, whole networks are dying out: finite size rules."""
PLAUSIBLE_SLOPES = (0.12, 1.2)
"""The least and the greatest that the critical curve is taken to have."""


@dataclass(frozen=True)
class Bracket:
    low: float
    high: float
    end: float
    """The last time that finite size leaves usable."""
    cut_short: bool

    def holds_well(self, q: float) -> bool:
        """A fit needs levels on both sides of q_c."""
        margin = (self.high - self.low) / 8
        return self.low + margin <= q <= self.high - margin


def usable_end(curves: Curves, level: int) -> float:
    """The last time before finite size spoils this level and its two neighbours."""
    nearby = np.nan_to_num(curves.scatter[max(level - 1, 0) : level + 2], nan=np.inf)
    spoiled = np.flatnonzero(np.median(nearby, axis=0) > MAX_SCATTER)
    last_bin = max(spoiled[0] - 1, 0) if len(spoiled) else -1
    end = max(curves.t[last_bin], EARLIEST_END)
    return float(min(end, curves.t[-1]))


def _active_levels(curves: Curves, end: float) -> int:
    """How many of the lowest levels lie below q_c: the split that agrees best with which curves flatten."""
    early = curves.mean_slope(end / 9, end / 3)
    late = curves.mean_slope(end / 3, end)
    flattens = (late < FLAT_SLOPE) | (late < early)
    votes = np.where(flattens, 1, -1)
    votes_below_split = np.concatenate(([0], np.cumsum(votes)))
    return int(np.argmax(votes_below_split))


def _straightest_level(curves: Curves) -> tuple[int, float]:
    """The level and the usable end. Each depends on the other, so they are refined in turn."""
    end = float(curves.t[-1])
    for _ in range(3):
        level = max(_active_levels(curves, end) - 1, 0)
        end = min(end, usable_end(curves, level))
    return level, end


def narrow(curves: Curves) -> Bracket:
    """The range of q whose late slope is near that of the straightest curve. It grows where it must."""
    straightest, end = _straightest_level(curves)
    around_q_c = curves.mean_slope(end / 9, end)[straightest : straightest + 2]
    typical = np.clip(np.median(around_q_c), *PLAUSIBLE_SLOPES)
    tolerance = 0.1 + 0.15 * typical

    late = curves.mean_slope(end / 3, end)
    too_flat = np.count_nonzero(late < max(typical - tolerance, FLAT_SLOPE))
    too_steep = np.count_nonzero(late > typical + 1.6 * tolerance)

    q = curves.q
    spacing = q[1] - q[0]
    margin = (q[-1] - q[0]) / 4
    low = q[too_flat - 1] - spacing / 2 if too_flat else q[0] - margin
    high = q[-too_steep] + spacing / 2 if too_steep else q[-1] + margin
    return Bracket(max(float(low), 0.0), min(float(high), 1.0), end, cut_short=bool(end < curves.t[-1]))


def widened(missed: Bracket, curves: Curves, q_c: float | None) -> Bracket:
    """Where to scan again. It is centred on the fitted q_c, or without a fit on where the curves point."""
    if q_c is None:
        pointed_at = narrow(curves)
        centre = (pointed_at.low + pointed_at.high) / 2
        width = 1.6 * max(missed.high - missed.low, pointed_at.high - pointed_at.low)
    else:
        centre = q_c
        width = 1.25 * (missed.high - missed.low)
    return replace(missed, low=max(centre - width / 2, 0.0), high=min(centre + width / 2, 1.0))
