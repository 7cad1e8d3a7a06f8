"""The networks for which the network model can be computed, and those for which it can be trusted.

This module does not load numpy, so that start-up can import it.
"""

from collections import Counter
from typing import TYPE_CHECKING

from kntui_engine.models.given import GivenNetwork
from kntui_engine.models.model import Model
from kntui_engine.spec import PairSpec

if TYPE_CHECKING:
    from kntui_engine.arrays import Floats

SMALL_NETWORK = 500
"""The number of sites below which short loops and chance locking can make the network model quite wrong."""
LEAST_STEADY_ALPHA = 0.01
"""The iteration takes about 20,000 steps at most, which are 200 updates of each site at this alpha."""
MOST_INPUTS = 16
MOST_WORK = 32 * 10**6
"""The limit on the work per step, counted as the sum of K 2^K over the sites. It allows 1.3 million sites at K = 3."""
MOST_WORK_TO_WATCH = 3 * 10**6
"""The stricter limit on the work per step that applies to a watched pair. It allows 125,000 sites at K = 3."""


def why_unavailable(model: Model, most_work: int = MOST_WORK) -> str:
    """Return the reason why the network model is not computed for networks of this kind, or "" if it is."""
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
    """Return the Pearson correlation over the sites, or None if either array is the same at all sites."""
    spreads = predicted.std(), measured.std()
    if not min(spreads) > 1e-12:
        return None
    return float(((predicted - predicted.mean()) * (measured - measured.mean())).mean() / spreads[0] / spreads[1])


def why_no_steady_state(spec: PairSpec, most_work: int = MOST_WORK) -> str:
    """Return the reason why the network model's steady state is not computed for this pair, or "" if it is."""
    if spec.controls.alpha < LEAST_STEADY_ALPHA:
        return f"it would take too long to reach a steady state with alpha below {LEAST_STEADY_ALPHA}"
    return why_unavailable(spec.model, most_work)
