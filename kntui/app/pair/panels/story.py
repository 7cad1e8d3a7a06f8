"""The line of words between the panels. It opens with what the preset is about, and then says what is happening.

A theory describes the average over large networks, and a single pair can behave differently. A predicted number is
therefore always attributed to its theory, and is compared with the pair's own mean once that mean covers enough steps.
"""

import math
import re

from kntui.app.pair.frame import STEPS_FOR_A_MEAN, Frame
from kntui.app.pair.owner import PairOwner
from kntui.app.pair.pace import slowed
from kntui.registry import FORECAST_VIEW
from kntui.text.lines import Span
from kntui.text.numbers import counted, format_number, kind_of_cycle, percent
from kntui_engine.analysis.forecast import Forecast
from kntui_engine.models.model import Model
from kntui_engine.simulate.pair.inspection import Cycles, Inspection
from kntui_engine.spec import PairSpec

SECONDS_OF_OPENING = 2.5
"""The time after t = 0 for which a single line still says what the preset is about."""
STEPS_OF_A_RESPONSE = 14
"""The number of steps for which a change of the held sites is the news."""
TOLERANCE = 0.2
"""The largest relative deviation at which a measured mean is said to agree with the expected value."""


def step_in_words(inspection: Inspection, model: Model) -> str:
    """Return one sentence on what decided the site's values in its last step."""
    step = inspection.step
    if inspection.site in model.held_sites:
        return f"This site is held at {inspection.values.a} in A and in B, whatever its rule gives."
    if step is None:
        return "No earlier step is on record."
    if step.noise_struck or step.kicked:
        return f"{'The kick' if step.kicked else 'Noise'} flipped this site in B."
    if not step.outputs.differ:
        if not step.updated:
            return "The site did not update in this step, so it kept its value."
        if step.rows.differ:
            return "A and B read different inputs, but the rule gave both the same value."
        return "A and B read the same inputs, so the rule gave both the same value."
    cause = "The rule gave different values" if step.updated else "The site kept its difference"
    if not step.was_coupled:
        return f"{cause}, and no coupling acted on this site."
    if step.after_coupling.differ:
        return f"{cause}, and the coupling missed this site."
    copied = "B copied A" if step.after_coupling.a == step.outputs.a else "A copied B"
    return f"{cause}, but the coupling made them equal: {copied}."


def cycles_in_words(cycles: Cycles) -> str:
    """Describe the cycles that A and B are on, without a full stop."""
    of_a, of_b, shift = cycles
    if of_a == of_b == 1:
        return "A and B rest at different fixed points"
    if shift is not None:
        return f"A and B are on the same cycle of {of_a:,}, {counted(shift, 'step')} out of phase"
    return f"A is on a {kind_of_cycle(of_a)}, and B on another attractor, a {kind_of_cycle(of_b)}"


def _about_cycles(frame: Frame) -> str:
    """Describe both cycles. A gene network's cycle may exist only because all its sites update at once."""
    is_doubtful = frame.spec.model.names and max(frame.cycles.period_of_a, frame.cycles.period_of_b) > 1
    return cycles_in_words(frame.cycles) + (" (synchronous)." if is_doubtful else ".")


def _when_equal(frame: Frame, spec: PairSpec, forecast: Forecast) -> Span:
    if spec.is_noisy and frame.t > 0:
        return "A and B are equal for the moment, but noise will part them again.", "text"
    if (frame.equal_since or 0) <= 0 and not any(change.kick for change in frame.changes):
        if frame.intervention:
            return "A and B have been equal since t = 0, so they respond alike.", "good"
        return f"A and B were equal before any coupling: {spec.why_equal_at_start.clause}.", "good"
    event = f"They synchronized at t = {frame.equal_since:,}"
    q_c = spec.quoted_theory.q_c if spec.quoted_theory else None
    if q_c and frame.q_when_equal < q_c - 1e-12:
        if forecast.q_c and frame.q_when_equal > forecast.q_c:
            return f"{event}, above this network's own q_c = {format_number(forecast.q_c, 3)}.", "good"
        return f"{event} by chance, although q is below q_c.", "good"
    if q_c and spec.controls.q < q_c - 1e-12:
        return f"{event}, and stay equal although q is below q_c now.", "good"
    return f"{event}, and have been equal ever since.", "good"


def _regime(q: float, q_c: float | None) -> str:
    if not q_c:
        return "the rules are not chaotic"
    if q == 0:
        return "there is no coupling"
    if math.isclose(q, q_c, abs_tol=1e-9):
        return "q equals its q_c"
    return "q is below its q_c" if q < q_c else "q is above its q_c"


def _against_prediction(frame: Frame, model: str, predicted: float) -> str:
    _, mean = frame.recent_mean()
    agrees = abs(mean - predicted) <= TOLERANCE * predicted
    expectation = f"D near {format_number(predicted, 2)}" if predicted else "D to vanish"
    return (
        f"The {model} expects {expectation}, {'and' if agrees else 'but'} this pair averages {format_number(mean, 2)}."
    )


def _while_apart(frame: Frame, spec: PairSpec, forecast: float | None) -> str:
    theory, steps = spec.quoted_theory, frame.t - frame.last_change
    if frame.cycles.period_of_a and frame.cycles.period_of_b:
        return _about_cycles(frame)
    if frame.t <= 0 and not frame.intervention:
        apart = f"Uncoupled, A and B differ at {percent(frame.differing / spec.n)} of their sites."
        return apart + (" The coupling starts at t = 0." if spec.controls.q else "")
    if forecast and steps >= STEPS_FOR_A_MEAN:
        return _against_prediction(frame, "network model", forecast)
    if theory is None or theory.fixed_point is None:
        all_sites = counted(spec.n, "gene" if spec.model.names else "site")
        return f"{frame.differing:,} of {all_sites} {'differs' if frame.differing == 1 else 'differ'}."

    model = "pair model" if spec.theories.pair_model else "annealed model"
    expected = theory.first_steps[min(steps // 2, len(theory.first_steps) - 1)]
    if steps >= STEPS_FOR_A_MEAN and (theory.fixed_point or frame.recent_mean()[1] > 3 * expected + 3 / spec.n):
        return _against_prediction(frame, model, theory.fixed_point)
    if spec.is_noisy:
        return f"With this noise, the {model} expects D near {format_number(theory.fixed_point, 2)}."
    outcome = f"near {format_number(theory.fixed_point, 2)}" if theory.fixed_point else "to fall to 0"
    return f"The {model} expects D {outcome}, as {_regime(spec.controls.q, theory.q_c)}."


def sentence(frame: Frame, spec: PairSpec, forecast: Forecast, is_forecast: bool = False) -> Span:
    """Return a sentence that says what is happening to the pair. `spec` must hold the controls in force.

    Beside the forecast view, the pair is compared with the network model.
    """
    if frame.intervention and frame.t <= STEPS_OF_A_RESPONSE and not frame.changes:
        return f"{frame.intervention.clause} at ┊, the new t = 0.", "text"
    if frame.inspection:
        return step_in_words(frame.inspection, spec.model), "text"
    if frame.equal_since is not None:
        return _when_equal(frame, spec, forecast)
    predicted = forecast.distance if is_forecast and not forecast.reruns else None
    return _while_apart(frame, spec, predicted), "text"


def story(owner: PairOwner, description: str, lines: int) -> list[Span]:
    """Return the first sentence of the description and the news, or the one that is due if there is only one line."""
    frame, scenario = owner.frame, owner.scenario
    opening = re.split(r"(?<=[.?!]) ", description, maxsplit=1)[0]
    news: Span = ("", "text")
    if owner.has_pair:
        news = sentence(frame, scenario.spec(), owner.forecast.current, scenario.shown_view == FORECAST_VIEW)
        is_left_alone = not (frame.controls.q or frame.changes or frame.intervention or frame.inspection)
        is_due = scenario.network or frame.t <= STEPS_OF_A_RESPONSE
        if owner.came_from_study and scenario.start and frame.differing and is_left_alone and is_due:
            news, opening = ("A and B are uncoupled. The key ] couples them.", "text"), ""
    if lines != 1:
        return [(opening, "dim"), news][:lines] if opening else [news][:lines]
    was_touched = frame.changes or owner.selection.site != scenario.inspect
    is_opening = frame.t <= SECONDS_OF_OPENING * slowed(owner.pace, 0) and not was_touched
    return [(opening, "text") if opening and is_opening else news]
