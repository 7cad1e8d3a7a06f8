"""What to expect of one particular pair. This module does not load numpy, so that start-up can import it.

The network model gives the outlook of a large random network. It can be quite wrong for any other network, so there
the outlook is measured on many copies of the pair.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from kntui_engine.arrays import Floats

COPIES = 2048
"""This many copies make 32 independent groups, whose scatter gives the standard error."""
LAST_STEP = 2000
FIRST_STEADY_STEP = 1001


@dataclass(frozen=True)
class CopyStatistics:
    """The fate of the copies of a pair, which share its network and its states at t = 0."""

    locked: float
    """The share of the copies in which A and B were equal at some time up to LAST_STEP."""
    median_time: int | None
    """The step by which half of all copies had been equal, or None if fewer than half ever were."""
    distance: float
    """The mean of D from FIRST_STEADY_STEP to LAST_STEP."""
    distance_error: float
    is_steady: bool
    """False if copies were still locking for good during those steps, so that D was still falling."""


@dataclass(frozen=True, eq=False)
class Outlook:
    """The outlook is still being computed if `by_site` and `why_unavailable` are both unset."""

    by_site: "Floats | None" = None
    """The share of the time for which each site differs, in the steady state."""
    q_c: float | None = None
    """The network model's critical coupling."""
    copies: CopyStatistics | None = None
    why_unavailable: str = ""
    """The reason why there is no outlook, worded as a clause that can follow "since"."""

    @property
    def distance(self) -> float | None:
        return None if self.by_site is None else float(self.by_site.mean())
