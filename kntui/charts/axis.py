"""Linear and logarithmic axes with ticks at round numbers."""

import math
from typing import NamedTuple

import numpy as np

from kntui_engine.arrays import Floats

Tick = tuple[float, str]
"""A tick's position and its label."""

COLUMNS_PER_TICK = 8
ROUNDING = 1e-9
"""The tolerance that keeps a value lying on a tick from being rounded to the next tick."""
NEGLIGIBLE = 1e-200
FEWEST_TICKS = 3
WIDE_RANGE = 20


def tick_label(value: float) -> str:
    if abs(value) >= 1e9:
        return f"{value / 1e9:.6g}G"
    if abs(value) >= 1e6:
        return f"{value / 1e6:.6g}M"
    # A number of up to four digits is short enough without a suffix.
    if abs(value) >= 1e4:
        return f"{value / 1e3:.6g}k"
    if 0 < abs(value) < 0.001:
        mantissa, exponent = f"{value:.3e}".split("e")
        return f"{float(mantissa):g}e{int(exponent)}"
    return f"{value:.7g}"


class Axis(NamedTuple):
    """The range and the ticks of an axis.

    A logarithmic axis stores `low`, `high` and the ticks' positions as logarithms to base 10.
    """

    low: float
    high: float
    ticks: list[Tick]
    log: bool = False

    def position(self, values: Floats) -> Floats:
        """Map values onto the axis, from 0 at `low` to 1 at `high`. A value that has no position gives NaN."""
        values = np.asarray(values, float)
        if self.log:
            values = np.log10(np.where(values > 0, values, np.nan))
        return (values - self.low) / (self.high - self.low)

    def share(self, tick: float) -> float:
        """Return the share of the axis's length at which a tick lies."""
        return (tick - self.low) / (self.high - self.low)

    def value_at(self, shares: Floats) -> Floats:
        """Return the values at these shares of the axis's length. This is the inverse of `position`."""
        values = self.low + shares * (self.high - self.low)
        return 10**values if self.log else values


def _floor(value: float) -> int:
    return math.floor(value + ROUNDING)


def _ceil(value: float) -> int:
    return math.ceil(value - ROUNDING)


def _round_step(least: float) -> float:
    """Return the smallest step of 1, 2 or 5 times a power of ten that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    steps = (power * factor for factor in (1, 2, 5, 10))
    return next(step for step in steps if step >= least * (1 - ROUNDING))


def _ticks(first: int, last: int, step: float) -> list[Tick]:
    """Return a tick at i * `step` for each i from `first` to `last` inclusive."""
    return [(i * step, tick_label(i * step)) for i in range(first, last + 1)]


def _range_around(low: float, high: float) -> tuple[float, float]:
    """Return a range of non-zero length for data whose values are all the same."""
    if abs(high) < NEGLIGIBLE:
        return 0.0, 1.0
    return low - abs(low) / 2, high + abs(high) / 2


def linear_axis(low: float, high: float, intervals: int, whole: bool = False) -> Axis:
    """Return a linear axis with at most about this many intervals. If `whole` is True, the ticks are whole numbers."""
    if high - low <= ROUNDING * abs(high) + NEGLIGIBLE:
        low, high = _range_around(low, high)
    step = _round_step((high - low) / max(intervals, 2))
    while _floor(high / step) - _ceil(low / step) + 1 < FEWEST_TICKS:
        step = _round_step(step / 2.6)
    if whole:
        step = max(step, 1)
    return Axis(low, high, _ticks(_ceil(low / step), _floor(high / step), step))


def _ticks_between_decades(bottom: float, top: float) -> list[Tick]:
    ticks = []
    for decade in range(math.floor(bottom), math.ceil(top)):
        for factor in (2, 5):
            value = factor * 10.0**decade
            if bottom <= math.log10(value) <= top:
                ticks.append((math.log10(value), tick_label(value)))
    return ticks


def log_axis(low: float, high: float, intervals: int) -> Axis:
    """Return a logarithmic axis between two positive values. A narrow range gets the ticks of a linear axis."""
    if high <= low * (1 + ROUNDING):
        low, high = low / 2, high * 2
    bottom, top = math.log10(low), math.log10(high)
    stride = max(math.ceil((top - bottom) / max(intervals, FEWEST_TICKS)), 1)
    # The decades are counted downwards, so that the top decade always has a tick.
    decades = range(_floor(top), _ceil(bottom) - 1, -stride)
    ticks = [(float(decade), tick_label(10.0**decade)) for decade in reversed(decades)]
    if intervals >= 4 * (top - bottom) or len(ticks) < FEWEST_TICKS:
        ticks = sorted(ticks + _ticks_between_decades(bottom, top))
    if len(ticks) < FEWEST_TICKS:
        ticks = [(math.log10(value), label) for value, label in linear_axis(low, high, intervals).ticks if value > 0]
    return Axis(bottom, top, ticks, log=True)


def suits_a_log_axis(values: Floats) -> bool:
    """Return True if sorted values cover a wide range, and lie more evenly on a logarithmic than on a linear axis."""
    low, high = values[0], values[-1]
    return bool(
        low > 0 and high >= WIDE_RANGE * low and np.median(values) < (math.sqrt(low * high) + (low + high) / 2) / 2
    )
