"""One plain sentence on what is happening to the pair."""

from dataclasses import dataclass

from kntui.text.lines import Span
from kntui.text.numbers import format_number
from kntui.views.frame import Frame
from kntui_engine.spec import PairSpec


@dataclass(frozen=True)
class Expectation:
    """From the theory that holds for a pair. None stands for a value that it lacks, or for no theory at all."""

    q_c: float | None = None
    distance: float | None = None
    q_c_name: str = "q_c"


def expectation(spec: PairSpec) -> Expectation:
    """Where the pair model speaks it is exact, so it goes before the paper's."""
    if spec.model.on_ring:
        return Expectation()
    theories = spec.theories
    prediction = theories.predict()
    if theories.pair_model:
        return Expectation(prediction.q_c_pair, prediction.distance_pair, "pair q_c")
    return Expectation(prediction.q_c, prediction.distance)


def _when_equal(frame: Frame, spec: PairSpec, q_c: float | None) -> Span:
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


def sentence(frame: Frame, spec: PairSpec) -> Span:
    """`spec` has the controls as they are now."""
    expected = expectation(spec)
    q_c, name, target = expected.q_c, expected.q_c_name, expected.distance
    if frame.equal_since is not None:
        return _when_equal(frame, spec, q_c)
    if target is None:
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
