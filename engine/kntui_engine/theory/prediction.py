"""Which theories speak about a pair, and what they predict."""

from dataclasses import dataclass, replace
from functools import lru_cache

from kntui_engine.spec import PairSpec
from kntui_engine.theory.annealed import AnnealedMap, kauffman_coefficients
from kntui_engine.theory.appendix import appendix
from kntui_engine.theory.pair_model import PairModel, settled_density


def annealed_map(spec: PairSpec) -> AnnealedMap | None:
    """The paper's model; None for rules where it is undefined."""
    if spec.rule is None:
        return AnnealedMap(kauffman_coefficients(spec.k, spec.p), spec.q, spec.eta)
    model = appendix(spec.rule)
    return AnnealedMap(model.b, spec.q, spec.eta) if model else None


def pair_model(spec: PairSpec) -> PairModel | None:
    return None if spec.rule is None else PairModel(spec.rule, spec.q, spec.eta, spec.drive)


@dataclass(frozen=True)
class Prediction:
    """None stands for a value that does not exist."""

    phase: str | None = None
    q_c: float | None = None
    distance: float | None = None
    relaxation_time: float | None = None
    q_c_pair: float | None = None
    distance_pair: float | None = None


def as_theory_sees(spec: PairSpec) -> PairSpec:
    """Pairs that differ only in what no model depends on become equal, and so share their predictions."""
    return replace(spec, n=1, theta=0.0)


def predict(spec: PairSpec) -> Prediction:
    return _predict(as_theory_sees(spec))


@lru_cache(maxsize=4096)
def _predict(spec: PairSpec) -> Prediction:
    prediction = Prediction()
    if model := annealed_map(spec):
        prediction = Prediction(model.phase, model.q_c, model.fixed_point, model.relaxation_time)
    if pairs := pair_model(spec):
        prediction = replace(prediction, q_c_pair=pairs.q_c, distance_pair=pairs.fixed_point)
    return prediction


def caveats(spec: PairSpec) -> list[str]:
    """Where a model is undefined or does not apply."""
    found = []
    if spec.rule is not None:
        if appendix(spec.rule) is None:
            found.append(
                f"The paper's model is undefined for rule {spec.rule}: its density has no stable value between 0 and 1."
            )
        if settled_density(spec.rule) is None:
            found.append(f"The pair model has no steady state for rule {spec.rule}.")
        if spec.on_ring:
            found.append("Neither model holds for theta < 1; their values are those of theta = 1.")
    return found
