"""The default size of a search for q_c, chosen so that the search takes at most about a minute on two cores."""

from dataclasses import replace

from kntui_engine.analysis.critical.scan import lanes_per_scan_block
from kntui_engine.models.model import Model
from kntui_engine.spec import PairSpec

LEAST_ALPHA = 0.01
"""The smallest alpha that a search accepts. It needs 1/alpha times as many steps as a synchronous search."""
LEVELS = 16
"""The number of values of q in a scan."""
BUDGET = 1.8e10
"""The work allowed for the long scan. The unit is one step of one site of one pair at K = 3."""


def _sites_and_steps(model: Model) -> tuple[int, int]:
    """Return the default number of sites and the default number of steps.

    A difference spreads through a random wiring almost at once, so finite-size effects appear after about sqrt(N)
    steps. A random wiring therefore gets many sites and few steps. A difference spreads slowly along a ring, so a ring
    can have few sites and run for many steps.
    """
    if model.on_ring:
        if model.rewired == 0:
            return 2**12, 2**14
        steps = min(int(256 / model.rewired**0.6), 2**14)
        return (2**16 if steps < 1000 else 2**15), steps
    if model.mean_inputs <= 4:
        return 2**16, 256
    if model.mean_inputs <= 8:
        return 2**15, 96
    return 2**16, 56  # So few sites differ at q_c that a smaller network would bias the fits beyond their errors.


def _work_per_site(model: Model) -> float:
    """Return the work of stepping one site of one pair, in the units of BUDGET.

    The formula is fixed and is not a measured time, so that a faster kernel does not change any default.
    """
    lanes = lanes_per_scan_block(model)
    return max(1.0, model.most_inputs / 3) if lanes == 1 else (2 + model.drawn_entries / model.n / 4) / lanes


def default_sizes(spec: PairSpec) -> dict[str, int]:
    """Return the default `n`, `steps`, `transient` and `realizations` of a search on this kind of pair."""
    model = spec.model
    k = model.mean_inputs
    n, steps = _sites_and_steps(model)
    transient = min(steps // (4 if k <= 8 else 7), 1000)

    steps, transient = (round(time / max(spec.controls.alpha, LEAST_ALPHA)) for time in (steps, transient))
    cost_per_realization = LEVELS * n * (steps + transient) * _work_per_site(replace(model, n=n))
    budget = 2 * BUDGET if model.on_ring else BUDGET
    affordable = budget / cost_per_realization / max(1, k / 3) ** 1.5
    realizations = int(min(max(affordable, 32), 1024))
    return {"n": n, "steps": steps, "transient": transient, "realizations": realizations // 4 * 4}
