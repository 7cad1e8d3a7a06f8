"""Which cycles a watched pair is on. Free of numpy, so that the app can use it at start-up."""

from typing import NamedTuple


class Cycles(NamedTuple):
    period_of_a: int = 0
    """0 if it is not known to be on one; 1 for a fixed point."""
    period_of_b: int = 0
    shift: int | None = None
    """If both are on the same cycle, by how many steps they are out of phase."""
