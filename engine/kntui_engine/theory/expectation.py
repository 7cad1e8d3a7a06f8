"""What to expect of a pair, from the best theory that holds for it."""

from dataclasses import dataclass
from functools import lru_cache

from kntui_engine.arrays import Floats
from kntui_engine.theory.annealed import AnnealedMap
from kntui_engine.theory.pair_model import PairModel

STEPS_FORESEEN = 512


@dataclass(frozen=True)
class Expectation:
    """None stands for a value that does not exist. With no theory, none does."""

    theory: AnnealedMap | PairModel | None = None
    source: str = "model"
    """The theory's name in a sentence."""
    q_c_name: str = "q_c"

    @property
    def q_c(self) -> float | None:
        return _steady_values(self.theory)[0] if self.theory else None

    @property
    def distance(self) -> float | None:
        return _steady_values(self.theory)[1] if self.theory else None

    def distance_after(self, steps: int) -> float:
        """Coupled steps, from independent states. Beyond STEPS_FORESEEN it stays as it was then."""
        assert self.theory is not None
        return float(_trajectory(self.theory)[min(steps, STEPS_FORESEEN)])


@lru_cache(maxsize=64)
def _steady_values(theory: AnnealedMap | PairModel) -> tuple[float | None, float | None]:
    return theory.q_c, theory.fixed_point


@lru_cache(maxsize=8)
def _trajectory(theory: AnnealedMap | PairModel) -> Floats:
    if isinstance(theory, PairModel):
        return theory.trajectory(0, STEPS_FORESEEN)
    return theory.trajectory(0.5, STEPS_FORESEEN)
