"""Linear and logarithmic axes with ticks at round numbers."""

import math
from dataclasses import dataclass

import numpy as np

from kntui_engine.arrays import Floats

Tick = tuple[float, str]
"""A tick's position and its label."""

ROUNDING = 1e-9
"""The tolerance that keeps a value lying on a tick from being rounded to the next tick."""
NEGLIGIBLE = 1e-200
IDEAL_TICKS = 6
MOST_ROWS_PER_STEP = 11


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


@dataclass(frozen=True)
class Axis:
    """The range and the ticks of an axis.

    A logarithmic axis stores `low`, `high` and the ticks' positions as logarithms to base 10.
    """

    low: float
    high: float
    ticks: list[Tick]
    log: bool = False
    zero_at: float = math.nan
    """The position at which a logarithmic axis shows the value 0, or NaN if it does not show 0."""

    def position(self, values: Floats) -> Floats:
        """Map values onto the axis, from 0 at `low` to 1 at `high`. A value that has no position gives NaN."""
        values = np.asarray(values, float)
        if self.log:
            decades = np.log10(np.where(values > 0, values, np.nan))
            values = np.where(values == 0, self.zero_at, decades)
        return (values - self.low) / (self.high - self.low)


def cell_at(share: float, cells: int) -> int:
    """Return the cell that lies this share of the way along an axis. Halves round up, as they do for a marker."""
    return math.floor(0.5 + share * (cells - 1))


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


def linear_axis(low: float, high: float, intervals: int, whole: bool = False, snug: bool = False) -> Axis:
    """Return a linear axis from `low` to `high`.

    The ends are moved outwards to the nearest ticks, unless `snug` is True. If `whole` is True, the ticks are whole
    numbers.
    """
    if high - low <= ROUNDING * abs(high) + NEGLIGIBLE:
        low, high = _range_around(low, high)
    step = _round_step((high - low) / max(intervals, 2))
    if whole:
        step = max(step, 1)
    if not snug:
        low = _floor(low / step) * step
        high = _ceil(high / step) * step
    return Axis(low, high, _ticks(_ceil(low / step), _floor(high / step), step))


def _row_axis_with_step(low: float, high: float, rows: int, step: float) -> tuple[float, Axis] | None:
    """Return (cost, axis) for this step between ticks, or None if the ticks would be too close or too far apart."""
    gaps = rows - 1
    first = _floor(low / step)
    bottom = first * step
    rows_per_step = _floor(gaps * step / (high - bottom))
    fewest_rows = 2 if rows >= 6 else 1
    if not fewest_rows <= rows_per_step <= gaps:
        return None
    length = gaps * step / rows_per_step
    ticks = _ticks(first, first + gaps // rows_per_step, step)
    # The cost favours a short axis, which wastes few rows, but accepts some waste to get near IDEAL_TICKS ticks.
    penalty = 1 + 0.07 * abs(len(ticks) - IDEAL_TICKS)
    if rows_per_step > MOST_ROWS_PER_STEP:
        penalty += 0.3
    return length * penalty, Axis(bottom, bottom + length, ticks)


def row_axis(low: float, high: float, rows: int) -> Axis:
    """Return a linear axis whose ticks are a whole number of rows apart.

    Rows are so coarse that any other spacing would look uneven.
    """
    if high - low < NEGLIGIBLE:
        high = low + 1
    most_intervals = min(max(rows // 2, 2), 10)
    candidates = []
    for intervals in range(1, most_intervals + 1):
        # Dividing by 1.5 lets the step be rounded down as well as up.
        step = _round_step((high - low) / intervals / 1.5)
        if candidate := _row_axis_with_step(low, high, rows, step):
            candidates.append(candidate)
    if not candidates:
        return linear_axis(low, high, intervals=2)
    _, cheapest = min(candidates, key=lambda candidate: candidate[0])
    return cheapest


def _ticks_between_decades(bottom: float, top: float) -> list[Tick]:
    ticks = []
    for decade in range(math.floor(bottom), math.ceil(top)):
        for factor in (2, 5):
            value = factor * 10.0**decade
            if bottom <= math.log10(value) <= top:
                ticks.append((math.log10(value), tick_label(value)))
    return ticks


def log_axis(low: float, high: float, intervals: int, zero_share: float = 0.0, snug: bool = False) -> Axis:
    """Return a logarithmic axis between two positive values.

    The share `zero_share` of the axis's length is set aside at the bottom for the value 0.
    """
    bottom, top = math.log10(low), math.log10(high)
    if not snug or top - bottom < 1:
        bottom = _floor(bottom)
        top = max(_ceil(top), bottom + 1)
    stride = math.ceil((top - bottom) / max(intervals, 1))
    # The decades are counted downwards, so that the top decade always has a tick.
    decades = range(_floor(top), _ceil(bottom) - 1, -stride)
    ticks = [(float(decade), tick_label(10.0**decade)) for decade in reversed(decades)]
    if intervals >= 4 * (top - bottom):
        ticks = sorted(ticks + _ticks_between_decades(bottom, top))
    if not zero_share:
        return Axis(bottom, top, ticks, log=True)
    zero_at = bottom - (top - bottom) * zero_share / (1 - zero_share)
    return Axis(zero_at, top, [(zero_at, "0"), *ticks], log=True, zero_at=zero_at)
