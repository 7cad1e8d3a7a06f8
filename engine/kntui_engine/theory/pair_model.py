"""The pair model: the joint distribution P(a, b) of two homologous sites, indexed by 2a + b.

A step draws three independent input pairs, applies the rule, then coupling and noise. For theta = 1
this is exact as N grows, which the paper's model is not.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import permutations, product

import numpy as np
from numpy.polynomial import Polynomial

from kntui_engine.arrays import Floats
from kntui_engine.theory.annealed import critical_coupling
from kntui_engine.theory.appendix import density_map, frequencies, stable_densities

INDEPENDENT = np.full(4, 0.25)


@cache
def _rule_tensor(rule: int) -> Floats:
    """[output pair, input pair, input pair, input pair], symmetric in the inputs."""
    tensor = np.zeros((4, 4, 4, 4))
    for x, y, z in product(range(4), repeat=3):
        a, b = (4 * (x >> s & 1) + 2 * (y >> s & 1) + (z >> s & 1) for s in (1, 0))
        for order in permutations((x, y, z)):
            tensor[(2 * (rule >> a & 1) + (rule >> b & 1), *order)] += 1 / 6
    return tensor


@cache
def settled_density(rule: int) -> float | None:
    """Where the density ends up from 1/2; None if it oscillates or balances on an unstable point."""
    if stable := stable_densities(rule):
        return stable[0]
    update = density_map(rule)
    if update(0.5) == 0.5:
        return 0.5 if -1 < update.deriv()(0.5) <= 1 else None
    end = float(update(0.5) > 0.5)
    between = np.linspace(0.5, end, 50)[:-1]
    approaches = (np.abs(update(between) - end) < np.abs(between - end)).all()
    return end if approaches and (update - Polynomial([0, 1]))(end) == 0 else None


@dataclass(frozen=True)
class PairModel:
    rule: int
    q: float = 0.0
    eta: float = 0.0
    drive: bool = False

    @cached_property
    def _tensor(self) -> Floats:
        to_a = 1.0 if self.drive else 0.5  # the share of couplings in which both take A's value
        coupling = np.diag([1, 1 - self.q, 1 - self.q, 1.0])
        coupling[0, 1] = coupling[3, 2] = self.q * to_a
        coupling[3, 1] = coupling[0, 2] = self.q * (1 - to_a)
        noise = (1 - self.eta) * np.eye(4) + self.eta * np.eye(4)[[1, 0, 3, 2]]
        return np.tensordot(noise @ coupling, _rule_tensor(self.rule), 1)

    def _step(self, joint: Floats) -> Floats:
        following: Floats = self._tensor @ joint @ joint @ joint
        following /= following.sum()  # a cubic map would triple any rounding error in the sum
        return following

    def _orbit(self, joint: Floats, steps: int) -> tuple[Floats, Floats]:
        """D(0..steps), and the last distribution."""
        distances, before = np.empty(steps + 1), joint
        distances[0] = joint[1] + joint[2]
        for t in range(1, steps + 1):
            earlier, before, joint = before, joint, self._step(joint)
            distances[t] = joint[1] + joint[2]
            if t % 16 == 0 and np.allclose(joint, earlier, rtol=1e-15, atol=1e-300):  # period 1 or 2
                distances[t::2], distances[t + 1 :: 2] = distances[t], distances[t - 1]
                return distances, before if (steps - t) % 2 else joint
        return distances, joint

    def trajectory(self, transient: int, steps: int) -> Floats:
        """D(0..steps), after a free transient from independent states."""
        _, start = replace(self, q=0.0, eta=0.0)._orbit(INDEPENDENT, transient)
        return self._orbit(start, steps)[0]

    @property
    def q_c(self) -> float | None:
        """From the mean number of outputs that one flipped site changes, in the synchronized state."""
        density = settled_density(self.rule)
        if density is None:
            return None
        changes = [sum((self.rule >> i ^ self.rule >> (i ^ bit)) & 1 for bit in (1, 2, 4)) for i in range(8)]
        return critical_coupling(float(np.dot(frequencies(density), changes)))

    @cached_property
    def fixed_point(self) -> float | None:
        """D*, or None where the distribution does not settle."""
        if settled_density(self.rule) is None:
            return None
        _, joint = self._orbit(INDEPENDENT, 200)
        for _ in range(60):  # Newton's method finishes what iteration, slow near q_c, began
            jacobian = 3 * self._tensor @ joint @ joint
            reduced = jacobian[1:, 1:] - jacobian[1:, :1]  # P(0, 0) is one minus the rest
            move = np.linalg.lstsq(np.eye(3) - reduced, (self._step(joint) - joint)[1:], rcond=1e-13)[0]
            joint = joint + np.concatenate(([-move.sum()], move))
            if np.abs(move).max() < 1e-15:
                break
        if np.abs(np.linalg.eigvals(reduced)).max() > 1 + 1e-6 or joint.min() < -1e-6:
            return None
        distance = max(float(joint[1] + joint[2]), 0.0)
        synchronizes = self.eta == 0 and self.q >= (self.q_c or 0.0) - 1e-15 and distance < 1e-6
        return 0.0 if synchronizes else distance
