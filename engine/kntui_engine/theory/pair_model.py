"""The pair model, which follows the joint distribution P(a, b) of a site's values in A and B, indexed by 2a + b.

A step draws three independent pairs of inputs and applies the rule with probability alpha, then the coupling, then the
noise. The pair model becomes exact for theta = 1 as N grows, whereas the paper's model remains an approximation.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache
from itertools import permutations, product

import numpy as np
from numpy.polynomial import Polynomial

from kntui_engine.arrays import Floats
from kntui_engine.controls import Controls
from kntui_engine.theory.annealed import FIRST_STEPS, Start, critical_coupling
from kntui_engine.theory.appendix import (
    NEIGHBOURHOODS,
    density_map,
    frequencies,
    is_stable,
    rule_output,
    stable_densities,
)

IDENTITY = 204
"""The rule that copies its middle input, and so leaves the distribution as it is."""
STEPS_PER_CHECK = 16
"""The number of steps between two checks of whether an orbit has settled."""
STEPS_BEFORE_NEWTON = 200
MOST_NEWTON_STEPS = 60
DAMPING = 0.4
MODELS_AT_ONCE = 500
LEAST_RESOLVED_ALPHA = 1e-12
"""Below this value, 1 - alpha is too near 1 for floating-point numbers."""


def _distance(joint: Floats) -> float:
    """Return the distance D = P(0, 1) + P(1, 0)."""
    return float(joint[1] + joint[2])


@cache
def _sensitivity(rule: int, neighbourhood: int) -> int:
    """Return how many of the three inputs change the output when they are flipped alone."""
    output = rule_output(rule, neighbourhood)
    return sum(rule_output(rule, neighbourhood ^ bit) != output for bit in (0b001, 0b010, 0b100))


@cache
def _rule_tensor(rule: int) -> Floats:
    """Return the tensor T of the rule, such that P'(o) = sum over i, j, k of T[o, i, j, k] P(i) P(j) P(k).

    Every index is a pair of values 2a + b. The tensor is symmetric in the three input indices.
    """
    tensor = np.zeros((4, 4, 4, 4))
    for neighbourhood_a, neighbourhood_b in product(NEIGHBOURHOODS, repeat=2):
        pairs = [2 * (neighbourhood_a >> digit & 1) + (neighbourhood_b >> digit & 1) for digit in range(3)]
        output = 2 * rule_output(rule, neighbourhood_a) + rule_output(rule, neighbourhood_b)
        for order in permutations(pairs):
            tensor[(output, *order)] += 1 / 6
    return tensor


@lru_cache(maxsize=4096)
def settled_density(rule: int, alpha: float = 1.0) -> float | None:
    """Return the limit of the density when it starts from 1/2.

    The result is None if the density oscillates or stays on an unstable fixed point.
    """
    if stable := stable_densities(rule, alpha):
        return stable[0]
    update = density_map(rule)
    if update(0.5) == 0.5:
        slope = update.deriv()(0.5)
        return 0.5 if slope == 1 or is_stable(slope, alpha) else None
    end = 1.0 if update(0.5) > 0.5 else 0.0
    between = np.linspace(0.5, end, 50)[:-1]
    approaches = (np.abs(update(between) - end) < np.abs(between - end)).all()
    change = update - Polynomial([0, 1])
    return end if approaches and change(end) == 0 else None


@lru_cache(maxsize=4096)
def is_poised(rule: int, alpha: float) -> bool:
    """Return True if the density 1/2 is an unstable fixed point, which a real network leaves and the model does not."""
    update = density_map(rule)
    return bool(update(0.5) == 0.5 and abs(update.deriv()(0.5)) > 1) and settled_density(rule, alpha) is None


def joint_of(a: float, b: float, distance: float) -> Floats:
    """Return the distribution in which A and B have the densities a and b, as nearly as this distance allows."""
    only_a = (distance + min(max(a - b, -distance), distance)) / 2
    both = min(max(a - only_a, 0), 1 - distance)
    return np.array([1 - distance - both, distance - only_a, only_a, both])


@dataclass(frozen=True)
class PairModel:
    rule: int
    controls: Controls = field(default_factory=Controls)

    @cached_property
    def _coupling_and_noise(self) -> Floats:
        """The matrix that applies the coupling and then the noise to a distribution."""
        # `to_a` is the probability that the coupling gives both networks the value of A.
        to_a = 1.0 if self.controls.drive else 0.5
        coupling = np.diag([1, 1 - self.controls.q, 1 - self.controls.q, 1.0])
        coupling[0, 1] = coupling[3, 2] = self.controls.q * to_a
        coupling[3, 1] = coupling[0, 2] = self.controls.q * (1 - to_a)
        flip_b = np.eye(4)[[1, 0, 3, 2]]
        noise = (1 - self.controls.eta) * np.eye(4) + self.controls.eta * flip_b
        matrix: Floats = noise @ coupling
        return matrix

    @cached_property
    def _tensor(self) -> Floats:
        """The tensor of a whole step, including coupling and noise, indexed like the tensor of the rule."""
        alpha = self.controls.alpha
        update = (1 - alpha) * _rule_tensor(IDENTITY) + alpha * _rule_tensor(self.rule)
        return np.tensordot(self._coupling_and_noise, update, axes=1)

    def _orbit(self, joint: Floats, steps: int) -> tuple[Floats, Floats]:
        """Return D for t = 0..steps, starting from `joint`, and the distribution after the last step."""
        distances = np.empty(steps + 1)
        distances[0] = _distance(joint)
        one_back, tensor = joint, self._tensor.reshape(64, 4)
        for t in range(1, steps + 1):
            two_back = one_back
            one_back = joint
            # On such small arrays, `dot` and Python's own arithmetic are several times faster than `@` and `sum`.
            joint = tensor.dot(joint).reshape(16, 4).dot(joint).reshape(4, 4).dot(joint)
            p00, p01, p10, p11 = joint.tolist()
            # The distribution is normalized again, because a cubic map triples any rounding error in its sum.
            total = p00 + p01 + p10 + p11
            joint /= total
            distances[t] = p01 / total + p10 / total
            if t % STEPS_PER_CHECK == 0 and (abs(joint - two_back) <= 1e-15 * two_back + 1e-300).all():
                # The period is 1 or 2, so the last two steps repeat to the end.
                distances[t::2] = distances[t]
                distances[t + 1 :: 2] = distances[t - 1]
                last = joint if (steps - t) % 2 == 0 else one_back
                return distances, last
        return distances, joint

    def trajectory(self, transient: int, steps: int, start: Start | None = None) -> Floats:
        """Return D for t = 0..steps, after a free transient. Without a `start`, it begins with independent states."""
        free = replace(self, controls=self.controls.free())
        a, b = start.densities if start else (0.5, 0.5)
        _, joint = free._orbit(np.outer([1 - a, a], [1 - b, b]).ravel(), transient)
        if start:
            a, b = joint[2] + joint[3], joint[1] + joint[3]
            joint = joint_of(a, a + start.distance * (1 - 2 * a) if start.is_damaged_copy else b, start.distance)
        return self._orbit(joint, steps)[0]

    @cached_property
    def first_steps(self) -> Floats:
        """The distance for t = 0..FIRST_STEPS, for two networks that start in independent states."""
        return self.trajectory(0, FIRST_STEPS)

    @cached_property
    def q_c(self) -> float | None:
        """The critical coupling, from the mean number of outputs that one flipped site changes when A equals B."""
        density = settled_density(self.rule, self.controls.alpha)
        if density is None:
            return None
        sensitivities = [_sensitivity(self.rule, neighbourhood) for neighbourhood in NEIGHBOURHOODS]
        return critical_coupling(float(np.dot(frequencies(density), sensitivities)), self.controls.alpha)

    def _approach(self) -> Floats:
        """Return the tensor of a round that leads towards the stationary distribution, as a step does."""
        if self.controls.is_synchronous:
            return self._tensor
        # Plain steps would approach it ever more slowly as alpha falls. Each round here therefore stands for a whole
        # wait between two updates of a site: the sum of a geometric series of steps with coupling and noise only.
        alpha = max(self.controls.alpha, LEAST_RESOLVED_ALPHA)
        acts = self._coupling_and_noise
        wait = np.linalg.solve(np.eye(4) - (1 - alpha) * acts, alpha * acts)
        # Going only part of the way damps any oscillation.
        return (1 - DAMPING) * _rule_tensor(IDENTITY) + DAMPING * np.tensordot(wait, _rule_tensor(self.rule), axes=1)

    @cached_property
    def fixed_point(self) -> float | None:
        """The steady distance D*, or None if the distribution does not settle."""
        return _fixed_points([self])[0]

    def _steady_distance(self, joint: Floats, growth: float) -> float | None:
        """Return D* from the stationary distribution, and the factor by which a departure from it grows in a step."""
        if settled_density(self.rule, self.controls.alpha) is None or growth > 1 + 1e-6 or joint.min() < -1e-6:
            return None
        distance = max(_distance(joint), 0.0)
        q_c = self.q_c or 0.0
        # At a triple root, as for rule 171, rounding leaves a distance of about 1e-5.
        synchronizes = self.controls.eta == 0 and self.controls.q >= q_c - 1e-15 and distance < 1e-4
        return 0.0 if synchronizes else distance


def _steps(tensors: Floats, joints: Floats) -> tuple[Floats, Floats]:
    """Step many models at once. Return each one's next distribution, as a column, and the Jacobian of its step."""
    matrices = ((tensors.reshape(-1, 64, 4) @ joints).reshape(-1, 16, 4) @ joints).reshape(-1, 4, 4)
    following = matrices @ joints
    return following / following.sum(axis=1, keepdims=True), 3 * matrices


def _reduced(jacobians: Floats) -> Floats:
    """Eliminate P(0, 0), which is one minus the other three probabilities."""
    return jacobians[:, 1:, 1:] - jacobians[:, 1:, :1]


def _fixed_points(models: list[PairModel]) -> list[float | None]:
    approaches = np.array([model._approach() for model in models])
    joints = np.full((len(models), 4, 1), 0.25)
    for _ in range(STEPS_BEFORE_NEWTON):
        joints = _steps(approaches, joints)[0]
    # Plain iteration converges slowly near q_c, so Newton's method finishes the work.
    moving = np.flatnonzero([settled_density(model.rule, model.controls.alpha) is not None for model in models])
    for _ in range(MOST_NEWTON_STEPS):
        if not len(moving):
            break
        following, jacobians = _steps(approaches[moving], joints[moving])
        residuals = following - joints[moving]
        # At a multiple root, as for rule 173, Newton's method would turn mere rounding into a long jump.
        residuals[np.abs(residuals) < 1e-15 * joints[moving]] = 0
        moves = np.linalg.pinv(np.eye(3) - _reduced(jacobians), 1e-13) @ residuals[:, 1:]
        joints[moving] += np.concatenate((-moves.sum(axis=1, keepdims=True), moves), axis=1)
        moving = moving[np.abs(moves).max(axis=(1, 2)) >= 1e-15]
    _, jacobians = _steps(np.array([model._tensor for model in models]), joints)
    growths = np.abs(np.linalg.eigvals(_reduced(jacobians))).max(axis=1)
    return list(map(PairModel._steady_distance, models, joints[:, :, 0], growths))


def solve_together(models: Iterable[PairModel | None]) -> None:
    """Give each model its `fixed_point`. This is many times faster than letting each model find its own."""
    unsolved = [model for model in models if model and "fixed_point" not in vars(model)]
    for start in range(0, len(unsolved), MODELS_AT_ONCE):
        some = unsolved[start : start + MODELS_AT_ONCE]
        for model, distance in zip(some, _fixed_points(some), strict=True):
            vars(model)["fixed_point"] = distance
