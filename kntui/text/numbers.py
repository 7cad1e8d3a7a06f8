"""Numbers as a person reads them."""

import math


def format_number(value: float | None, digits: int = 4) -> str:
    """A number for reading; a dash where there is none."""
    if value is None or math.isnan(value):
        return "–"
    if 10**digits <= abs(value) < 1e9:
        return f"{value:,.0f}"
    return f"{value:.{digits if abs(value) >= 1e-3 else min(digits, 3)}g}".replace("e-0", "e-")


def with_error(value: float, error: float | None) -> str:
    """Rounded to two digits of the error."""
    if error is None or not 0 < error < math.inf or math.isnan(value):
        return format_number(value)
    decimals = min(max(1 - math.floor(math.log10(error)), 0), 9)
    return f"{value:.{decimals}f} +- {error:.{decimals}f}"


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{math.ceil(seconds)} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:,.1f} h"
