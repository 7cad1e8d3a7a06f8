"""Whether differences heal under the weakest coupling, in which case there is no transition to look for.

How small D is says nothing: just above a low q_c it is small and stays. What counts is how fast it falls.
"""

import math
from dataclasses import replace

from kntui_engine.ensembles.ensemble import Ensemble
from kntui_engine.ensembles.measures import EachStep
from kntui_engine.spec import PairSpec

WEAKEST_COUPLING = 0.01
SITES = 20_011
STEPS = 400
"""Far fewer than it takes a difference to go round a ring of SITES, so the ring's size cannot be what heals it."""
PAIRS = 32


def healing_trial(spec: PairSpec, seed: int) -> Ensemble:
    """Of a size of its own, since the question is about the model. No transient, in which D could vanish unseen."""
    spec = replace(spec, model=replace(spec.model, n=SITES), transient=0)
    lanes = PAIRS // 2 if spec.model.suits_lanes(PAIRS // 2) else 1
    return Ensemble(spec, [WEAKEST_COUPLING], PAIRS, seed, EachStep(0, STEPS), lanes)


def heals(trial: Ensemble) -> bool:
    """Where differences do not multiply, D falls at least about as fast as the coupling alone takes it down."""
    halfway = trial.mean[0, STEPS // 2]
    at_end = trial.mean[0, STEPS]
    if at_end * SITES < 1:  # too few sites are left to show a rate
        return True
    return bool(at_end <= halfway * math.exp(-0.8 * WEAKEST_COUPLING * STEPS / 2))
