"""The theories that speak about one pair, and the numbers that they give."""

from dataclasses import dataclass, replace
from functools import lru_cache

from kntui_engine.theory.annealed import AnnealedMap
from kntui_engine.theory.appendix import Appendix
from kntui_engine.theory.pair_model import PairModel


@dataclass(frozen=True)
class Prediction:
    """None stands for a value that does not exist."""

    phase: str | None = None
    q_c: float | None = None
    distance: float | None = None
    relaxation_time: float | None = None
    q_c_pair: float | None = None
    distance_pair: float | None = None


@dataclass(frozen=True)
class Theories:
    """A model fills in those that speak about it. None of them depends on the number of sites."""

    annealed: AnnealedMap | None = None
    """The paper's map for the distance."""
    pair_model: PairModel | None = None
    appendix: Appendix | None = None
    """The steps by which the paper's appendix arrives at the map."""
    density: float | None = None
    """The share of sites at 1."""

    def predict(self) -> Prediction:
        return _predict(self)


@lru_cache(maxsize=4096)
def _predict(theories: Theories) -> Prediction:
    prediction = Prediction()
    if annealed := theories.annealed:
        prediction = Prediction(annealed.phase, annealed.q_c, annealed.fixed_point, annealed.relaxation_time)
    if pair_model := theories.pair_model:
        prediction = replace(prediction, q_c_pair=pair_model.q_c, distance_pair=pair_model.fixed_point)
    return prediction
