"""One plain sentence on what is happening to the pair."""

from kntui.text.numbers import format_number
from kntui.views.bars import critical_name
from kntui.views.frame import Frame
from kntui_engine.spec import PairSpec
from kntui_engine.theory.prediction import predict


def best_critical_coupling(spec: PairSpec) -> float | None:
    """q_c from the model that holds for this pair; None if none does, or if it is frozen."""
    if spec.on_ring:
        return None
    return predict(spec).q_c if spec.rule is None else predict(spec).q_c_pair


def _equal(frame: Frame, spec: PairSpec, q_c: float | None) -> tuple[str, str]:
    event = f"synchronized at t = {frame.equal_since:,}"
    if spec.eta:
        return "Equal for the moment; noise will part them again.", "good"
    if frame.equal_since == 0 and not any(change.kick for change in frame.changes):
        return "Already equal at t = 0, with no coupling: both fell into the same cycle.", "good"
    if q_c and frame.q_when_equal < q_c - 1e-12:
        return f"They {event}, but it was spurious, since q < q_c: a fluctuation.", "bad"
    if q_c and spec.q < q_c - 1e-12:
        return f"They {event} and stay so, though now q < q_c. Press x to disturb B.", "good"
    return f"They {event}: B now repeats A. Press x to disturb it.", "good"


def sentence(frame: Frame, spec: PairSpec) -> tuple[str, str]:
    """The text and its role. `spec` has the controls as they are now."""
    q_c, name, theory = best_critical_coupling(spec), critical_name(spec), predict(spec)
    if frame.equal_since is not None:
        return _equal(frame, spec, q_c)
    target = theory.distance if spec.rule is None else theory.distance_pair
    if spec.on_ring or target is None:
        return f"{frame.differing / spec.n:.1%} of the sites differ. No model here predicts what follows.", "text"
    if spec.q == 0 and target == 0:
        return "No coupling, but differences do not spread here: most die out on their own.", "text"
    if spec.q == 0:
        return f"Uncoupled: each network goes its own way, and D stays near {format_number(target, 2)}.", "text"
    if q_c and spec.q < q_c - 1e-9:
        return f"q < {name}: chaos beats the coupling, so D should level off near {format_number(target, 2)}.", "text"
    if spec.eta:
        return f"The coupling wins, but noise keeps D near {format_number(target, 2)}.", "text"
    if q_c and spec.q < q_c + 1e-9:
        return f"q = {name}: coupling and chaos are in balance, and D falls slowly, as 1/t.", "text"
    if not q_c:
        return "Differences do not spread here, so any coupling brings the networks together.", "text"
    return f"q > {name}: the coupling beats chaos, and the differences are dying out.", "text"
