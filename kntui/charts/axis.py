"""An axis with round ticks."""

import math
from dataclasses import dataclass

import numpy as np

from kntui_engine.arrays import Floats


def tick_label(value: float) -> str:
    for size, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= 10 * size or (abs(value) >= size > 1e3):
            return f"{value / size:.6g}{suffix}"
    if 0 < abs(value) < 0.001:
        mantissa, exponent = f"{value:.3e}".split("e")
        return f"{float(mantissa):g}e{int(exponent)}"
    return f"{value:.7g}"


@dataclass(frozen=True)
class Axis:
    """`low`, `high` and the ticks' positions are in decades if the axis is logarithmic."""

    low: float
    high: float
    ticks: list[tuple[float, str]]
    log: bool = False
    zero_at: float = math.nan
    """Where a logarithmic axis shows the value 0, if anywhere."""

    def position(self, values: Floats) -> Floats:
        """From 0 at `low` to 1 at `high`; NaN for what the axis cannot show."""
        values = np.asarray(values, float)
        if self.log:
            values = np.where(values == 0, self.zero_at, np.log10(np.where(values > 0, values, np.nan)))
        return (values - self.low) / (self.high - self.low)


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * (1 - 1e-9))


def linear_axis(low: float, high: float, intervals: int, whole: bool = False, snug: bool = False) -> Axis:
    """The ends are moved out to ticks, unless `snug`."""
    if high - low <= 1e-9 * abs(high) + 1e-200:
        low, high = (0.0, 1.0) if abs(high) < 1e-200 else (low - abs(low) / 2, high + abs(high) / 2)
    step = max(_round_step((high - low) / max(intervals, 2)), 1 if whole else 0)
    if not snug:
        low, high = math.floor(low / step + 1e-9) * step, math.ceil(high / step - 1e-9) * step
    multiples = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return Axis(low, high, [(i * step, tick_label(i * step)) for i in multiples])


def row_axis(low: float, high: float, rows: int) -> Axis:
    """A linear axis whose ticks are a whole number of rows apart. Rows are so coarse that anything else shows."""
    if high - low < 1e-200:
        high = low + 1
    candidates = []
    for intervals in range(1, min(max(rows // 2, 2), 10) + 1):
        step = _round_step((high - low) / intervals / 1.5)
        first = math.floor(low / step + 1e-9)
        rows_per_step = math.floor((rows - 1) * step / (high - first * step) + 1e-9)
        if min(2, rows // 3) <= rows_per_step <= rows - 1 and rows_per_step:
            length = (rows - 1) * step / rows_per_step
            ticks = [
                ((first + i) * step, tick_label((first + i) * step)) for i in range((rows - 1) // rows_per_step + 1)
            ]
            candidates.append(
                (
                    length * (1 + 0.07 * abs(len(ticks) - 6) + 0.3 * (rows_per_step > 11)),
                    Axis(first * step, first * step + length, ticks),
                )
            )
    return min(candidates, key=lambda candidate: candidate[0])[1] if candidates else linear_axis(low, high, 2)


def log_axis(low: float, high: float, intervals: int, zero_share: float = 0.0, snug: bool = False) -> Axis:
    """Between two positive values. `zero_share` of the length is set aside, at the bottom, for the value 0."""
    bottom, top = math.log10(low), math.log10(high)
    if not snug or top - bottom < 1:
        bottom, top = math.floor(bottom + 1e-9), math.ceil(top - 1e-9)
        top = max(top, bottom + 1)
    stride = math.ceil((top - bottom) / max(intervals, 1))
    decades = range(math.floor(top + 1e-9), math.ceil(bottom - 1e-9) - 1, -stride)
    ticks = [(float(decade), tick_label(10.0**decade)) for decade in reversed(decades)]
    if intervals >= 4 * (top - bottom):
        between = (factor * 10.0**decade for decade in range(math.floor(bottom), math.ceil(top)) for factor in (2, 5))
        ticks = sorted(ticks + [(math.log10(v), tick_label(v)) for v in between if bottom <= math.log10(v) <= top])
    if not zero_share:
        return Axis(bottom, top, ticks, log=True)
    floor = bottom - (top - bottom) * zero_share / (1 - zero_share)
    return Axis(floor, top, [(floor, "0"), *ticks], log=True, zero_at=floor)
