"""Shares."""


def percent(share: float, decimals: int = 0) -> str:
    """Return a share as a percentage. Only exactly 0 and 1 are written as 0% and 100%."""
    least = 0.01 / 10**decimals
    if 0 < share < least:
        return f"<{least:.{decimals}%}"
    if 1 - least < share < 1:
        return f">{1 - least:.{decimals}%}"
    return f"{share:.{decimals}%}"
