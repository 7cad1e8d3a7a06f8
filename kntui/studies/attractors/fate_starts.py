"""The start states of two cells in two fates. The cells differ in as few free inputs as their fates allow."""

import numpy as np

from kntui.results.result import Result
from kntui.studies.attractors.details import Fates
from kntui.studies.attractors.fates import Fate, as_values
from kntui_engine.arrays import Bits, as_digits
from kntui_engine.models.given import GivenNetwork

MOST_VARIANTS_COMPARED = 2000
MOST_STEPS_COMPARED = 20_000


def _closest_variants(result: Result, fates: tuple[Fate, Fate], inputs: list[int]) -> list[Bits]:
    """Return a state of each fate, from the two listed variants that differ in the fewest inputs."""
    examples = result.details_as(Fates).examples

    def state_of(row: int) -> Bits:
        state: Bits = as_values(examples.get(row, result["states"][row]))[0]
        return state

    a, b = (np.array([state_of(row) for row in fate.rows[:MOST_VARIANTS_COMPARED]]) for fate in fates)
    in_a, in_b = a[:, inputs].astype(float), b[:, inputs].astype(float)
    differences = in_a @ (1 - in_b).T + (1 - in_a) @ in_b.T
    of_a, of_b = np.unravel_index(differences.argmin(), differences.shape)
    return [a[of_a], b[of_b]]


def _ignores(model: GivenNetwork, state: Bits, period: int, site: int) -> bool:
    """Return True if the other sites go round the same cycle when this input is flipped."""
    from kntui_engine.analysis.attractors.states import States  # This import is late because it loads numba.

    both = np.array([state, state])
    both[1, site] ^= 1
    orbits = States(model.kernel_network()).orbits(both, period + 1)
    return all(np.count_nonzero(plain != flipped) == 1 for plain, flipped in orbits)


def starts_on(result: Result, fates: tuple[Fate, Fate], inputs: list[int]) -> tuple[str, ...]:
    """Return the states of A and B as digits. Two cells on the same cycle start half a period apart."""
    if fates[0] is fates[1] and (fates[0].period or 1) > 1:
        cycle = result["states"][fates[0].rows[0]].removesuffix("...").split()
        return cycle[0], cycle[len(cycle) // 2]
    states = _closest_variants(result, fates, inputs)
    model = result.scenario.spec(**fates[0].setting).model
    # A sample can miss variants, so each input that still differs is tried the other way, in B and then in A.
    for site in inputs:
        for state, fate in zip(reversed(states), reversed(fates), strict=True):
            assert isinstance(model, GivenNetwork)
            is_quick = fate.period is not None and fate.period * len(inputs) <= MOST_STEPS_COMPARED
            if states[0][site] != states[1][site] and is_quick and _ignores(model, state, fate.period or 1, site):
                state[site] ^= 1
    return tuple(map(as_digits, states))
