"""The annealed theories that apply to one pair, and the numbers that they predict."""

from dataclasses import dataclass

from kntui_engine.theory.annealed import AnnealedMap
from kntui_engine.theory.appendix import Appendix
from kntui_engine.theory.pair_model import PairModel

Theory = AnnealedMap | PairModel


@dataclass(frozen=True)
class Theories:
    """The annealed theories of one model, which fills in the fields that apply to it.

    No theory depends on the number of sites. A property is None if its theory does not apply, or if that theory has no
    such value.
    """

    annealed: AnnealedMap | None = None
    """The paper's map for the distance."""
    pair_model: PairModel | None = None
    appendix: Appendix | None = None
    """The intermediate values from which the paper's appendix derives the map."""
    density: float | None = None
    """The share of sites that are 1."""

    @property
    def phase(self) -> str | None:
        return self.annealed.phase if self.annealed else None

    @property
    def q_c(self) -> float | None:
        return self.annealed.q_c if self.annealed else None

    @property
    def distance(self) -> float | None:
        return self.annealed.fixed_point if self.annealed else None

    @property
    def relaxation_time(self) -> float | None:
        return self.annealed.relaxation_time if self.annealed else None

    @property
    def q_c_pair(self) -> float | None:
        return self.pair_model.q_c if self.pair_model else None

    @property
    def distance_pair(self) -> float | None:
        return self.pair_model.fixed_point if self.pair_model else None
