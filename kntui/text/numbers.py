"""Formatting numbers for people to read."""

import math

MOST_DECIMALS = 9


def format_number(value: float | None, digits: int = 4) -> str:
    """Format a number to about `digits` significant digits. Return a dash for None or NaN."""
    if value is None or math.isnan(value):
        return "–"
    if 10**digits <= abs(value) < 1e9:
        return f"{value:,.0f}"
    if abs(value) < 1e-3:
        # Fewer digits leave room for the leading zeros or the exponent.
        digits = min(digits, 3)
    return f"{value:.{digits}g}".replace("e-0", "e-")


def with_error(value: float, error: float | None) -> str:
    """Format a value and its error, both rounded at the error's second significant digit."""
    if error is None or not 0 < error < math.inf or math.isnan(value):
        return format_number(value)
    # The place of the error's first significant digit is given as a power of ten.
    first_digit = math.floor(math.log10(error))
    decimals = max(1 - first_digit, 0)
    if decimals > MOST_DECIMALS:
        return f"{format_number(value, MOST_DECIMALS)} +- {format_number(error, 2)}"
    return f"{value:.{decimals}f} +- {error:.{decimals}f}"


def counted(count: int, noun: str) -> str:
    """Return the count with its noun, as in "1 row" or "2,000 rows"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{math.ceil(seconds)} s"
    if seconds < 100 * 60:
        return f"{seconds / 60:.0f} min"
    return f"{seconds / 3600:,.1f} h"


def kind_of_cycle(period: int) -> str:
    return "fixed point" if period == 1 else f"cycle of {period:,}"


def percent(share: float, decimals: int = 0) -> str:
    """Return a share as a percentage. Only exactly 0 and 1 are written as 0% and 100%."""
    least = 0.01 / 10**decimals
    if 0 < share < least:
        return f"<{least:.{decimals}%}"
    if 1 - least < share < 1:
        return f">{1 - least:.{decimals}%}"
    return f"{share:.{decimals}%}"
