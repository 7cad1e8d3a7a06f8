"""What defines one pair of networks. Free of numpy, so that start-up can import it."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from kntui_engine.controls import Controls
from kntui_engine.models.given import GivenNetwork
from kntui_engine.models.model import Model

if TYPE_CHECKING:
    from kntui_engine.arrays import Bits
    from kntui_engine.theory.expectation import Expectation
    from kntui_engine.theory.prediction import Theories


@dataclass(frozen=True)
class PairSpec:
    model: Model
    q: float = 0.0
    eta: float = 0.0
    drive: bool = False
    transient: int = 1000
    start: tuple[str, ...] = ()
    """The states of A and B before the transient, as digits. Without them, they are drawn."""

    @property
    def n(self) -> int:
        return self.model.n

    @property
    def controls(self) -> Controls:
        return Controls(self.q, self.eta, self.drive)

    @property
    def start_states(self) -> "Bits":
        import numpy as np  # late, as for all that start-up does not need

        return np.frombuffer("".join(self.start).encode(), np.uint8).reshape(2, -1) - np.uint8(ord("0"))

    def on_one_network(self, seed: int) -> "PairSpec":
        """With a model that is the very network of this seed."""
        if isinstance(self.model, GivenNetwork):
            return self
        return replace(self, model=GivenNetwork(self.model.realization(seed)))

    @property
    def theories(self) -> "Theories":
        return self.model.theories(self.controls)

    @property
    def expectation(self) -> "Expectation":
        """No theory holds on a ring. Where the pair model speaks it is exact, so it goes before the paper's."""
        from kntui_engine.theory.expectation import Expectation  # late, since it loads numpy

        theories = self.theories
        if self.model.on_ring:
            return Expectation()
        if theories.pair_model:
            return Expectation(theories.pair_model, "pair model", "pair q_c")
        return Expectation(theories.annealed)

    @property
    def trail_depth(self) -> int:
        """How many past steps a watched pair remembers for its pictures."""
        return 160 if self.n <= 2**20 else 64
