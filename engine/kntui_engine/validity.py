"""Which theory holds for which network. The columns, the screens and the figures all follow these functions.

This module does not load numpy, so that start-up can import it.
"""

from collections import Counter
from functools import cache, lru_cache

from kntui_engine.models.given import GivenNetwork, listed
from kntui_engine.models.model import Model
from kntui_engine.models.truth_tables import TruthTableModel
from kntui_engine.rules.rules import RuleSet

FEWEST_SITES_FOR_A_THEORY = 100
"""The annealed theories describe infinite networks. They say next to nothing about one pair with fewer sites."""
SMALL_NETWORK = 500
"""The number of sites below which pairs synchronize by chance so often that the network model is wrong."""
MOST_SHARED_ANCESTRY = 0.02
"""The limit on `shared_ancestry`. Up to it, the network model is as accurate as it is on a random wiring."""
SITES_SAMPLED = 1000

LEAST_STEADY_ALPHA = 0.01
"""The steady state takes about 1000 / alpha steps to reach."""
MOST_INPUTS = 16
MOST_WORK = 32 * 10**6
"""The limit on the work per step, counted as the sum of K 2^K over the sites. It allows 1.3 million sites at K = 3."""
MOST_WORK_TO_WATCH = 3 * 10**6
"""The stricter limit on the work per step that applies to a watched pair. It allows 125,000 sites at K = 3."""


def annealed_theories_hold(model: Model) -> bool:
    """Return True if the model's wiring is fully random, which the annealed model and the pair model assume."""
    return not model.on_ring


def is_judged_by_reruns(model: Model) -> bool:
    """Return True if a watched pair is compared with reruns of itself, in place of the network model."""
    return isinstance(model, GivenNetwork) or bool(_why_wrong(model))


@lru_cache(maxsize=4)
def shared_ancestry(rules: RuleSet) -> float:
    """Return the share of the paths of two links into a site that repeat an ancestor, beyond that of a random wiring.

    Such paths close short loops, and make the inputs of a site depend on each other. The share is 0.44 on a ring.
    """
    inputs_of = cache(lambda site: set(rules.rule_of(site).inputs))
    paths = distinct = 0
    expected = 0.0
    for site in range(0, rules.n, max(rules.n // SITES_SAMPLED, 1)):
        ancestors = [ancestor for source in inputs_of(site) for ancestor in inputs_of(source)]
        paths += len(ancestors)
        distinct += len(set(ancestors))
        expected += rules.n * (1 - (1 - 1 / rules.n) ** len(ancestors))
    return (expected - distinct) / max(paths, 1)


def _why_wrong(model: Model) -> str:
    if model.n < SMALL_NETWORK:
        return f"it is wrong below {SMALL_NETWORK} sites"
    if model.on_ring or (isinstance(model, GivenNetwork) and shared_ancestry(model.network) > MOST_SHARED_ANCESTRY):
        return "it is wrong where short loops abound"
    return ""


def _why_too_costly(model: Model, most_work: int) -> str:
    in_degrees = model.network.input_counts if isinstance(model, GivenNetwork) else ()
    sites_with = Counter(in_degrees)
    if isinstance(model, TruthTableModel):
        sites_with.update({k: round(share * model.n) for k, share in model.in_degrees})
    work = sum(sites * max(k, 1) * 2**k for k, sites in sites_with.items())
    largest = max(sites_with)
    if largest <= MOST_INPUTS and work <= most_work:
        return ""
    limit = f"a site has over {MOST_INPUTS} inputs"
    if largest <= MOST_INPUTS:
        limit = f"the network is too large: K 2^K adds up to {work:,} over its sites, and the limit is {most_work:,}"
    if not model.names or len(sites_with) == 1:
        return limit
    costliest = [name for name, k in zip(model.names, in_degrees, strict=True) if k == largest]
    return f"{limit}; the largest in-degree is {largest}, at {listed(costliest)}"


def why_no_network_model(model: Model, most_work: int = MOST_WORK, steady_at: float = 1.0) -> str:
    """Return the reason why the network model gives no number for this network, or "" if it gives one.

    `steady_at` is the value of alpha if the steady state is wanted. The reason is a clause that can follow "since".
    """
    if steady_at < LEAST_STEADY_ALPHA:
        return f"it would take too long to reach a steady state with alpha below {LEAST_STEADY_ALPHA}"
    is_small = model.n < SMALL_NETWORK
    return ("" if is_small else _why_too_costly(model, most_work)) or _why_wrong(model)
