"""How large a search is, unless the user says otherwise: 10 to 40 seconds on two cores."""

from dataclasses import replace

from kntui_engine.critical.scan import lanes_per_scan_block
from kntui_engine.models.model import Model

LEVELS = 16
"""Values of q in a scan."""
BUDGET = 1.8e10
"""Of the long scan, in steps of one site of one pair at K = 3."""


def _sites_and_steps(model: Model) -> tuple[int, int]:
    """Damage fills a random wiring at once, so finite size bites after about sqrt(N) steps: many sites, few steps.

    Along a ring it creeps, so a ring can be short and run long.
    """
    if model.on_ring:
        if model.rewired == 0:
            return 2**12, 2**14
        steps = min(int(256 / model.rewired**0.6), 2**14)
        return (2**16 if steps < 1000 else 2**15), steps
    if model.inputs_per_site <= 4:
        return 2**16, 256
    if model.inputs_per_site <= 8:
        return 2**15, 96
    return 2**15, 56


def _work_per_site(model: Model) -> float:
    """Of one pair, in the budget's units. It is no measured time, so that a faster kernel changes no default."""
    k = model.inputs_per_site
    lanes = lanes_per_scan_block(model)
    return max(1.0, k / 3) if lanes == 1 else (2 + 2**k / 4) / lanes


def default_sizes(model: Model) -> dict[str, int]:
    k = model.inputs_per_site
    n, steps = _sites_and_steps(model)
    transient = min(steps // (4 if k <= 8 else 7), 1000)

    cost_per_realization = LEVELS * n * (steps + transient) * _work_per_site(replace(model, n=n))
    budget = 2 * BUDGET if model.on_ring else BUDGET
    affordable = budget / cost_per_realization / max(1, k / 3) ** 1.5
    realizations = int(min(max(affordable, 32), 1024))
    return {"n": n, "steps": steps, "transient": transient, "realizations": realizations // 4 * 4}
