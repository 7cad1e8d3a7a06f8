"""Numbers as a person reads them."""

import math

MOST_DECIMALS = 9


def format_number(value: float | None, digits: int = 4) -> str:
    """A number for reading; a dash where there is none."""
    if value is None or math.isnan(value):
        return "–"
    if 10**digits <= abs(value) < 1e9:
        return f"{value:,.0f}"
    if abs(value) < 1e-3:
        digits = min(digits, 3)  # leaves room for the zeros or the exponent
    return f"{value:.{digits}g}".replace("e-0", "e-")


def with_error(value: float, error: float | None) -> str:
    """Rounded to two digits of the error."""
    if error is None or not 0 < error < math.inf or math.isnan(value):
        return format_number(value)
    first_digit = math.floor(math.log10(error))  # as a power of ten
    decimals = min(max(1 - first_digit, 0), MOST_DECIMALS)
    return f"{value:.{decimals}f} +- {error:.{decimals}f}"


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{math.ceil(seconds)} s"
    if seconds < 100 * 60:
        return f"{seconds / 60:.0f} min"
    return f"{seconds / 3600:,.1f} h"


def kind_of_cycle(period: int) -> str:
    return "fixed point" if period == 1 else f"cycle of {period:,}"
