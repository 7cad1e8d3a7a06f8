"""The definition of one pair of networks. This module does not load numpy, so that start-up can import it."""

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from kntui_engine.controls import Controls
from kntui_engine.models.given import GivenNetwork
from kntui_engine.models.model import Cause, Model
from kntui_engine.validity import FEWEST_SITES_FOR_A_THEORY, annealed_theories_hold

if TYPE_CHECKING:
    from kntui_engine.arrays import Bits, Floats
    from kntui_engine.theory.annealed import Start
    from kntui_engine.theory.theories import Theories, Theory

DRAWN_DIGIT = "*"
"""The character in a start state that stands for a site whose value is drawn at random."""
LEAST_SURVIVORS = 6
"""Fewer than 1 pair in 400 heals if this many of its flipped sites are expected to leave lasting damage."""


@dataclass(frozen=True)
class PairSpec:
    """Everything that defines a pair of networks, apart from the seed."""

    model: Model
    controls: Controls = field(default_factory=Controls)
    transient: int = 1000
    """The number of steps before t = 0, which are taken without coupling or noise."""
    start: tuple[str, ...] = ()
    """The states of A and B before the transient, as strings of 0, 1 and DRAWN_DIGIT. If empty, all sites are drawn."""
    flip: int = 0
    """If this is above 0, B becomes a copy of A at t = 0, with this many sites flipped."""

    @property
    def n(self) -> int:
        return self.model.n

    @property
    def start_states(self) -> "Bits":
        """The states in `start`, as an array indexed [network, site], with KEEP for a site that is drawn."""
        # numpy is imported late, because start-up does not need it.
        import numpy as np

        from kntui_engine.arrays import KEEP

        digits = "".join(self.start).replace(DRAWN_DIGIT, str(KEEP))
        return np.frombuffer(digits.encode(), np.uint8).reshape(2, -1) - np.uint8(ord("0"))

    @property
    def start_chances(self) -> "Floats":
        """The probability that each site starts as 1, indexed [network, site]."""
        import numpy as np

        from kntui_engine.arrays import KEEP

        return np.where(self.start_states == KEEP, 0.5, self.start_states) if self.start else np.full((2, self.n), 0.5)

    @property
    def has_whole_start(self) -> bool:
        """True if `start` leaves nothing to chance: it sets every site of A and B that is not held."""
        held = self.model.held_sites
        drawn = (site for state in self.start for site, digit in enumerate(state) if digit == DRAWN_DIGIT)
        return bool(self.start) and all(site in held for site in drawn)

    def with_q(self, q: float) -> "PairSpec":
        return replace(self, controls=self.controls.with_q(q))

    def on_one_network(self, seed: int) -> "PairSpec":
        """Return this spec with its model replaced by the particular network that this seed draws."""
        if isinstance(self.model, GivenNetwork):
            return self
        return replace(self, model=GivenNetwork(self.model.realization(seed)))

    @cached_property
    def theories(self) -> "Theories":
        """The annealed theories that hold for this pair."""
        from kntui_engine.theory.theories import Theories

        return _shared(self.model.theories(self.controls) if annealed_theories_hold(self.model) else Theories())

    @property
    def best_theory(self) -> "Theory | None":
        """The most accurate annealed theory for this pair. The pair model is exact where it exists."""
        return self.theories.pair_model or self.theories.annealed

    @property
    def q_c(self) -> float | None:
        """The critical coupling in the most accurate annealed theory, or None if it has none."""
        return self.best_theory.q_c if self.best_theory else None

    def steady_distance(self, theory: "Theory | None") -> float | None:
        """Return a theory's D* for this pair."""
        if theory and self.stays_equal:
            return 0.0
        return theory.fixed_point if theory else None

    def may_heal(self, steady: float) -> bool:
        """Return True if so many pairs heal by chance that their mean distance stays below a theory's steady one.

        The damage of one flipped site survives with a probability of at least about D*, so M sites all heal with a
        probability below exp(-M D*).
        """
        return not self.is_noisy and 0 < self.flip * steady < LEAST_SURVIVORS

    def start_of_theories(self, distance: float) -> "Start | None":
        """Return the start from which the theories predict D(t), given the real D(0). It is None for random states."""
        from kntui_engine.theory.annealed import Start

        if not (self.start or self.flip):
            return None
        return Start(distance, tuple(self.start_chances.mean(axis=1).tolist()), self.flip > 0)

    @property
    def quoted_theory(self) -> "Theory | None":
        """The theory that may be shown beside one watched pair."""
        return self.best_theory if self.n >= FEWEST_SITES_FOR_A_THEORY else None

    @property
    def remarks(self) -> list[str]:
        if not annealed_theories_hold(self.model):
            return ["The theories assume random wiring, so they give no number for theta below 1."]
        return self.model.remarks(self.controls)

    @property
    def is_noisy(self) -> bool:
        """True if noise can flip some site. It cannot flip a held site."""
        return self.controls.eta > 0 and len(self.model.held_sites) < self.n

    @property
    def stays_equal(self) -> bool:
        """True if A and B are certain to start equal, and no noise can part them."""
        is_all_held = len(self.model.held_sites) == self.n
        starts_equal = self.has_whole_start and self.start[0] == self.start[1] and not self.flip
        return is_all_held or (starts_equal and not self.is_noisy)

    @property
    def why_equal_at_start(self) -> Cause:
        """Explain how A and B can be equal at t = 0, before any coupling."""
        if len(self.model.held_sites) == self.n:
            return Cause("every site is held")
        if self.has_whole_start and (self.start[0] == self.start[1] or not self.transient):
            return Cause("they were given the same start state")
        if not self.transient:
            return Cause("they were drawn equal, by chance")
        if self.theories.annealed and self.q_c is None:
            return Cause("the network is frozen, so differences die out by themselves")
        return self.model.how_states_merge(self.controls, self.transient)

    @property
    def trail_depth(self) -> int:
        """The number of past steps that a watched pair keeps for its maps."""
        return 160 if self.n <= 2**20 else 64


@lru_cache(maxsize=4096)
def _shared(theories: "Theories") -> "Theories":
    """Return one object for all equal theories, so that their fixed points are computed only once."""
    return theories
