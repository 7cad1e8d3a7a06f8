"""The iteration of the network model.

The network model keeps a network's wiring and truth tables, and gives each site its own joint distribution P(a, b) of
its values in A and B. An array `joint` holds these distributions, indexed [site, 2a + b]. The only approximation is
that the inputs of a site are independent of each other.

Long computations are generators, which yield between short slices and return the result.
"""

import math

import numpy as np

from kntui_engine.analysis.network_model.influence import critical_coupling, links_of, with_updating
from kntui_engine.analysis.network_model.joint_kernel import SITES_PER_CHUNK, JointNetwork, advance_joint
from kntui_engine.arrays import Array, Floats
from kntui_engine.controls import Controls
from kntui_engine.models.given import GivenNetwork
from kntui_engine.progress import Work
from kntui_engine.rules.circuit import TableGroup
from kntui_engine.spec import PairSpec

ENTRIES_PER_CHUNK = 2**11
FEWEST_SITES_PER_CHUNK = 8
WORK_PER_SLICE = 4 * 10**6
MOST_STEPS_PER_SLICE = 64
SETTLED = 1e-11
SETTLED_SHARE = 1e-6
"""The iteration has converged once no site's distribution changes in a step by SETTLED, or by this share of D."""
STEADY_TIMES = (1001, 2000)
"""The first and the last time over which the steady state is averaged."""
LAST_OF_A_DIFFERENCE = 2e-3
"""A mean distance below this value counts as 0 above q_c, where the difference is known to die out."""
VANISHING = 1e-7
"""A site's probability of differing is set to 0 if it is below this value when a noiseless iteration converges."""
MOST_UPDATES = 20_000
"""The mean number of updates of a site after which a transient or an average is taken to have settled."""
LEAST_ALPHA_FOR_DENSITIES = 0.25
STEPS_FOR_DENSITIES = 240
"""The number of steps over which densities are averaged. The number is a multiple of most short periods."""
LARGEST_SHIFT = 0.1
"""The most by which the sites' densities may depend, on average, on a chance excess of 1s in the start state."""
STEPS_PER_LOOK = 12
SETTLED_DENSITIES = 1e-7
"""The densities have settled once they change by less than this, on average, in STEPS_PER_LOOK steps."""


def _in_chunks(groups: list[TableGroup]) -> tuple[Array, Array, Array, Array]:
    """Return the arrays `chunks`, `order`, `inputs` and `tables`, in the layout that `advance_joint` reads."""
    chunks, orders, inputs, tables = [], [], [], []
    place = first_input = first_entry = 0
    for group in groups:
        count, k = group.inputs.shape
        size = min(SITES_PER_CHUNK, ENTRIES_PER_CHUNK >> k, count)
        size = size if size >= FEWEST_SITES_PER_CHUNK else 1
        for first in range(0, count, size):
            sites = group.sites[first : first + size]
            chunks.append((place, len(sites), k, first_input, first_entry))
            orders.append(sites)
            inputs.append(group.inputs[first : first + size].T.ravel())
            tables.append(group.tables[first : first + size].T.ravel())
            place += len(sites)
            first_input += len(inputs[-1])
            first_entry += len(tables[-1])
    return np.array(chunks), np.concatenate(orders).astype(np.uint32), np.concatenate(inputs), np.concatenate(tables)


class NetworkModel:
    """The predictions of the network model for one given network, under any coupling and noise."""

    def __init__(self, spec: PairSpec) -> None:
        """Prepare the truth tables of `spec.model`, which must be a given network."""
        model = spec.model
        assert isinstance(model, GivenNetwork)
        self.n = model.n
        self._spec = spec
        self._most_steps = round(min(MOST_UPDATES / spec.controls.alpha, 10**7))
        rules = model.network.with_constants(model.held_sites) if model.hold else model.network
        self._groups = [group.without_repeats() for group in rules.table_groups()]
        work_per_step = sum(group.tables.size * (group.inputs.shape[1] + 3) for group in self._groups)
        self._steps_per_slice = min(max(WORK_PER_SLICE // work_per_step, 1), MOST_STEPS_PER_SLICE)
        entries = max(ENTRIES_PER_CHUNK, 2**model.most_inputs)
        work_space = np.zeros((3, entries)), np.zeros((4, SITES_PER_CHUNK)), np.zeros((3, SITES_PER_CHUNK))

        coupled = model.coupled_sites
        self._is_coupled = np.isin(np.arange(self.n), list(coupled)) if coupled is not None else np.ones(self.n, bool)
        is_free = ~np.isin(np.arange(self.n), list(model.held_sites))
        self._network = JointNetwork(*_in_chunks(self._groups), self._is_coupled, is_free, *work_space)
        self._after_transient: Floats | None = None
        self._densities: Floats | None = None
        self.knows_q_c = False
        self.q_c: float | None = None
        """The critical coupling, once `steady` has computed it."""

    def _first_joint(self, chances: Floats) -> Floats:
        """Return the joint distributions of independent states, which are 1 with chances[network, site]."""
        a, b = chances
        joint = np.column_stack(((1 - a) * (1 - b), (1 - a) * b, a * (1 - b), a * b))
        for site, value in self._spec.model.held_sites.items():
            joint[site] = np.eye(4)[3 * value]
        return joint

    def _advance(self, joint: Floats, controls: Controls, steps: int, distances: Floats | None = None) -> Work[Floats]:
        """Advance `joint` in place by `steps` steps, and return its sum over those steps.

        `distances`, if given, receives D after each step. Once the distributions stop changing, the remaining steps are
        filled in without being computed.
        """
        buffers = np.array([joint, joint])
        totals = np.zeros_like(joint)
        distances = np.zeros(steps) if distances is None else distances
        t = 0
        while t < steps:
            some = distances[t : t + self._steps_per_slice]
            change = advance_joint(self._network, buffers, controls, t, some, totals)
            t += len(some)
            if change < max(SETTLED, SETTLED_SHARE * some[-1]):
                break
            yield None
        joint[:] = buffers[t & 1]
        # The tiny remainder of a difference that was dying out would have decayed to 0 in the skipped steps.
        if t < steps and not controls.eta:
            joint[_apart(joint) < VANISHING, 1:3] = 0
        distances[t:] = _apart(joint).mean()
        return totals + (steps - t) * joint

    def _start(self) -> Work[Floats]:
        """Return the joint distributions at t = 0. The transient is computed only once."""
        if self._after_transient is None:
            joint = self._first_joint(self._spec.start_chances)
            yield from self._advance(joint, self._spec.controls.free(), min(self._spec.transient, self._most_steps))
            if self._spec.flip:
                flipped = self._network.is_free * (self._spec.flip / self._network.is_free.sum())
                a = joint[:, 2] + joint[:, 3]
                joint = np.column_stack(((1 - a) * (1 - flipped), (1 - a) * flipped, a * flipped, a * (1 - flipped)))
            self._after_transient = joint
        return self._after_transient.copy()

    def trajectory(self, controls: Controls, steps: int) -> Work[Floats]:
        """Return the predicted distance D for t = 0..steps."""
        joint = yield from self._start()
        distances = np.full(steps + 1, _apart(joint).mean())
        yield from self._advance(joint, controls, steps, distances[1:])
        return distances

    def by_site(self, controls: Controls, first: int, last: int) -> Work[Floats]:
        """Return each site's probability of differing, averaged over the times first..last.

        The average is needed because feedback loops can make the probabilities oscillate.
        """
        joint = yield from self._start()
        yield from self._advance(joint, controls, min(first - 1, self._most_steps))
        steps = min(last - first + 1, self._most_steps)
        totals = yield from self._advance(joint, controls, steps)
        shares = _apart(totals) / steps
        return shares if controls.eta else np.where(shares < SETTLED, 0.0, shares)

    def steady(self, controls: Controls) -> Work[Floats]:
        """Return each site's probability of differing in the steady state.

        Just above q_c, a difference decays so slowly that a remainder outlasts STEADY_TIMES. This remainder is dropped.
        """
        if not self.knows_q_c:
            self.q_c = yield from self.critical_coupling()
            self.knows_q_c = True
        first, last = STEADY_TIMES
        # Sites that update less often take longer to reach the steady state.
        delay = round(first / controls.alpha) - first
        shares = yield from self.by_site(controls, first + delay, last + delay)
        dies_out = not controls.eta and controls.q > (self.q_c or 0) and self._is_coupled.all()
        return np.zeros(self.n) if dies_out and shares.mean() < LAST_OF_A_DIFFERENCE else shares

    def _steady_densities(self) -> Work[Floats]:
        """Return the mean values [network, site] of two free networks, of which B starts with slightly more 1s."""
        if self._densities is None:
            scatter = 0.5 / math.sqrt(self.n)
            joint = self._first_joint(np.full((2, self.n), [[0.5 - scatter], [0.5 + scatter]]))
            # A smaller alpha would only take longer to reach the same steady densities.
            free = Controls(alpha=max(self._spec.controls.alpha, LEAST_ALPHA_FOR_DENSITIES))
            densities = np.full((2, self.n), np.inf)
            for steps in [STEPS_PER_LOOK] * (4 * STEPS_FOR_DENSITIES // STEPS_PER_LOOK) + [STEPS_FOR_DENSITIES]:
                totals = yield from self._advance(joint, free, steps)
                before, densities = densities, (totals.T[[2, 1]] + totals[:, 3]) / steps
                if np.abs(densities - before).mean() < SETTLED_DENSITIES:
                    break
            self._densities = densities
        return self._densities

    def why_unreliable(self) -> Work[str]:
        """Return a reason to give no prediction if chance decides the state of the whole network, and otherwise "".

        Under a majority rule, for example, the model would stay balanced between all 0s and all 1s for ever.
        """
        fewer, more = yield from self._steady_densities()
        return "the network's steady state depends on its start" * bool(np.abs(more - fewer).mean() > LARGEST_SHIFT)

    def critical_coupling(self) -> Work[float | None]:
        """Return q_c, computed at the steady densities of the sites.

        The result is None if no difference grows even without coupling, and infinite if no q is large enough.
        """
        densities = (yield from self._steady_densities()).mean(axis=0)
        q_c = yield from critical_coupling(links_of(self._groups, densities), self._is_coupled)
        return q_c if q_c is None or q_c == math.inf else with_updating(q_c, self._spec.controls.alpha)


def _apart(joint: Floats) -> Floats:
    """Return each site's probability of differing, P(0, 1) + P(1, 0)."""
    return joint[:, 1] + joint[:, 2]
