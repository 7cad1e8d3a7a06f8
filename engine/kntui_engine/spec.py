"""What defines one pair of networks. Free of numpy, so that start-up can import it."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TYPE_CHECKING

from kntui_engine.controls import Controls
from kntui_engine.models.given import GivenNetwork
from kntui_engine.models.model import Model

if TYPE_CHECKING:
    from kntui_engine.arrays import Bits
    from kntui_engine.theory.theories import Theories, Theory


@dataclass(frozen=True)
class PairSpec:
    model: Model
    controls: Controls = field(default_factory=Controls)
    transient: int = 1000
    start: tuple[str, ...] = ()
    """The states of A and B before the transient, as digits. Without them, they are drawn."""

    @property
    def n(self) -> int:
        return self.model.n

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
        return _shared(self.model.theories(self.controls))

    @property
    def best_theory(self) -> "Theory | None":
        """The pair model is exact where it exists, so it comes before the paper's model. Neither holds on a ring."""
        theories = self.theories
        return None if self.model.on_ring else theories.pair_model or theories.annealed

    @property
    def trail_depth(self) -> int:
        """How many past steps a watched pair remembers for its pictures."""
        return 160 if self.n <= 2**20 else 64


@lru_cache(maxsize=4096)
def _shared(theories: "Theories") -> "Theories":
    """Return one object for all equal theories, so that their fixed points are computed only once."""
    return theories
