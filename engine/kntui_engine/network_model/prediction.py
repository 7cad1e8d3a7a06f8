"""What the network model says of a pair, and where it can speak. Free of numpy, so that start-up can import it."""

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING

from kntui_engine.models.given import GivenNetwork
from kntui_engine.models.model import Model

if TYPE_CHECKING:
    from kntui_engine.arrays import Floats

SMALL_NETWORK = 500
"""Below this many sites, short loops make the model a rough guide."""
MOST_INPUTS = 16
MOST_WORK = 32 * 10**6
MOST_WORK_TO_WATCH = 3 * 10**6
"""Per step, as the sum of K 2^K over the sites. At K = 3 these allow 1.3 million sites, and 125,000."""


@dataclass(frozen=True, eq=False)
class NetworkPrediction:
    """With no values and no obstacle, it is still being worked out."""

    by_site: "Floats | None" = None
    """The share of the time for which each site differs, in the steady state."""
    q_c: float | None = None
    why_unavailable: str = ""
    """Why there is none, to follow "since"."""

    @property
    def distance(self) -> float | None:
        return None if self.by_site is None else float(self.by_site.mean())


def why_unavailable(model: Model, most_work: int = MOST_WORK) -> str:
    """Why the network model is not worked out for this model's networks, if it is not."""
    if model.on_ring:
        return "it does not hold on a ring"
    if model.inputs_per_site > MOST_INPUTS:
        return f"a site has over {MOST_INPUTS} inputs"
    sites_with = (
        Counter(model.network.input_counts) if isinstance(model, GivenNetwork) else {model.inputs_per_site: model.n}
    )
    work = sum(sites * max(k, 1) * 2**k for k, sites in sites_with.items())
    return "the network is too large" if work > most_work else ""


def correlation(predicted: "Floats", measured: "Floats") -> float | None:
    """Over the sites. None if either is the same at all of them."""
    spreads = predicted.std(), measured.std()
    if not min(spreads) > 1e-12:
        return None
    return float(((predicted - predicted.mean()) * (measured - measured.mean())).mean() / spreads[0] / spreads[1])
