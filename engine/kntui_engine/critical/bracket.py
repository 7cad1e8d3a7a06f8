"""Brackets q_c by the way ln D bends against ln t: upwards below q_c, downwards above it."""

from dataclasses import dataclass

import numpy as np

from kntui_engine.critical.scan import Curves

FLAT = 0.03
SHORTEST = 12.0
MAX_SCATTER = 0.3
"""Once pairs scatter this much about their mean, whole networks are dying out: finite size rules."""


@dataclass(frozen=True)
class Bracket:
    low: float
    high: float
    end: float
    """The last time that finite size leaves usable."""
    cut_short: bool


def usable_end(curves: Curves, level: int) -> float:
    nearby = np.nan_to_num(curves.scatter[max(level - 1, 0) : level + 2], nan=np.inf)
    spoiled = np.flatnonzero(np.median(nearby, axis=0) > MAX_SCATTER)
    end = curves.t[max(spoiled[0] - 1, 0)] if len(spoiled) else curves.t[-1]
    return float(min(max(end, SHORTEST), curves.t[-1]))


def _active_levels(curves: Curves, end: float) -> int:
    """Where to split the levels so that those that flatten best fall on one side."""
    early, late = curves.mean_slope(end / 9, end / 3), curves.mean_slope(end / 3, end)
    votes = np.where((late < FLAT) | (late < early), 1, -1)
    return int(np.argmax(np.concatenate(([0], np.cumsum(votes)))))


def narrow(curves: Curves) -> Bracket:
    """The range of q whose late slope is near that of the straightest curve. It grows where it must."""
    end = float(curves.t[-1])
    for _ in range(3):
        straightest = max(_active_levels(curves, end) - 1, 0)
        end = min(end, usable_end(curves, straightest))
    late = curves.mean_slope(end / 3, end)
    typical = np.clip(np.median(curves.mean_slope(end / 9, end)[straightest : straightest + 2]), 0.12, 1.2)
    reach = 0.1 + 0.15 * typical
    flatter, steeper = int((late < max(typical - reach, FLAT)).sum()), int((late > typical + 1.6 * reach).sum())
    q, margin = curves.q, (curves.q[-1] - curves.q[0]) / 4
    spacing = q[1] - q[0]
    low = q[flatter - 1] - spacing / 2 if flatter else q[0] - margin
    high = q[-steeper] + spacing / 2 if steeper else q[-1] + margin
    return Bracket(max(float(low), 0.0), min(float(high), 1.0), end, end < curves.t[-1])
