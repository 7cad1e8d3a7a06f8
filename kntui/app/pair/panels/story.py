"""The two plain sentences that say what the model is doing and what is happening to the pair, including its cycles.

A theory describes the average over large networks, and a single pair can behave differently. A predicted number is
therefore always attributed to its theory, and is compared with the pair's own mean once that mean covers enough steps.
"""

import math
from typing import TYPE_CHECKING

from rich.cells import cell_len

from kntui.app.pair.frame import Frame
from kntui.app.pair.holds import Intervention
from kntui.text.lines import Lines, Span, shortened, wrapped
from kntui.text.numbers import counted, format_number, kind_of_cycle, percent
from kntui_engine.analysis.outlook import Outlook
from kntui_engine.simulate.pair.inspection import Cycles
from kntui_engine.spec import PairSpec

if TYPE_CHECKING:
    from kntui_engine.theory.theories import Theory


STEPS_FOR_A_MEAN = 30
STEPS_ON_THE_COUPLING = 6
STEPS_IN_SLOW_MOTION = 14
STEPS_ON_THE_RULES = range(30, 90)
"""The steps after a change during which the sentence explains a site's rule, having already explained the coupling."""
ABOUT_THE_FORECAST: Span = ("Each bar shows how often one site differs: as forecast, and in this pair.", "strong")
TOLERANCE = 0.2
"""The largest relative deviation at which a measured mean is said to agree with the expected value."""


def cycles_in_words(cycles: Cycles) -> str:
    """Describe the cycles that A and B are on, without a full stop. The text is empty if no cycle is known."""
    of_a, of_b, shift = cycles
    if shift is not None:
        if of_a == 1:
            return "A and B rest at the same fixed point"
        phase = f"{counted(shift, 'step')} out of phase" if shift else "in phase"
        return f"A and B are on the same cycle of {counted(of_a, 'step')}, {phase}"
    if of_a == of_b == 1:
        return "A and B rest at different fixed points"
    if of_a and of_b:
        return f"Different attractors: A is on a {kind_of_cycle(of_a)}, B on a {kind_of_cycle(of_b)}"
    name, period = ("A", of_a) if of_a else ("B", of_b)
    if period > 1:
        return f"{name} has closed a cycle of {counted(period, 'step')}"
    return f"{name} rests at a fixed point" if period else ""


def _when_equal(frame: Frame, spec: PairSpec, theory: "Theory | None", outlook: Outlook) -> Span:
    if spec.is_noisy and frame.t > 0:
        return "Equal for the moment; noise will part them again.", "good"
    if (frame.equal_since or 0) <= 0 and not any(change.kick for change in frame.changes):
        if frame.intervention:
            return "A and B have been equal since t = 0, so they respond alike.", "good"
        return f"Equal before any coupling: {spec.why_equal_at_start}.", "good"
    event = f"They synchronized at t = {frame.equal_since:,}"
    if theory and theory.q_c and frame.q_when_equal < theory.q_c - 1e-12:
        if outlook.q_c and frame.q_when_equal > outlook.q_c:
            return f"{event}, above this network's own q_c = {format_number(outlook.q_c, 3)}.", "good"
        return f"{event}, below q_c: a spurious, finite-size lock.", "bad"
    if theory and theory.q_c and spec.controls.q < theory.q_c - 1e-12:
        return f"{event}, and stay equal although q < q_c now.", "good"
    return f"{event}: B now repeats A. Press x to disturb it.", "good"


def _regime(spec: PairSpec, q_c: float | None) -> str:
    if spec.controls.q == 0:
        return "Uncoupled"
    if not q_c:
        return "Ordered"
    if math.isclose(spec.controls.q, q_c, abs_tol=1e-9):
        return "q = q_c"
    return "q < q_c" if spec.controls.q < q_c else "q > q_c"


def _first_that_fits(texts: list[str], width: int) -> str:
    return next((text for text in texts if cell_len(text) <= width), texts[-1])


def _about_cycles(frame: Frame, width: int) -> str:
    """Describe the known cycles. A gene network's cycle may exist only because all its sites update at once."""
    words = cycles_in_words(frame.cycles)
    if frame.spec.model.names and max(frame.cycles.period_of_a, frame.cycles.period_of_b) > 1:
        endings = [", under synchronous updating.", " (synchronous).", "."]
        return _first_that_fits([words + ending for ending in endings], width)
    return f"{words}."


def _is_responding(frame: Frame) -> bool:
    """Return True during the first steps after a change of the held sites, unless something else has changed since."""
    return frame.intervention is not None and frame.t <= STEPS_IN_SLOW_MOTION and not frame.changes


def _about_intervention(intervention: Intervention, t: int, width: int) -> str:
    news = f"{intervention.clause} at ┊"
    if t == 0:
        endings = [", the new t = 0. Space runs the cells on from there.", ". Space runs on.", "."]
    else:
        endings = [", the new t = 0. The key r replays the response.", ". The key r replays it.", "."]
    return _first_that_fits([news + ending for ending in endings], width)


def _about_rules(spec: PairSpec, width: int) -> str:
    if not spec.controls.is_synchronous:
        rule = f"Each step, a site follows its rule with chance alpha = {format_number(spec.controls.alpha, 3)}"
        return _first_that_fits(
            [f"{rule}, or keeps its value. Enter shows how.", f"{rule}. Enter shows how.", f"{rule}."], width
        )
    if spec.model.names:
        return "Each step, every site follows its rule. Enter shows one, and / finds one."
    inputs = counted(spec.model.inputs_per_site, "input")
    return f"Each step, every site reads {inputs} and follows its rule. Enter shows how."


def explanation(frame: Frame, spec: PairSpec, width: int) -> Span:
    """Return a sentence that explains what the model is doing, for a reader who has never met the model."""
    if frame.intervention and _is_responding(frame):
        return _about_intervention(frame.intervention, frame.t, width), "key"
    cycles = cycles_in_words(frame.cycles)
    both_known = frame.cycles.period_of_a and frame.cycles.period_of_b
    coupling_was_told = spec.controls.q == 0 or frame.t - frame.last_change > STEPS_ON_THE_COUPLING
    if frame.t > 0 and cycles and (spec.controls.q == 0 or (both_known and coupling_was_told)):
        return _about_cycles(frame, width), "strong"
    if frame.t <= 0:
        return f"A and B are two copies of one network of {counted(spec.n, 'on/off site')}.", "strong"
    is_locked = frame.equal_since is not None and not spec.is_noisy
    if spec.controls.q == 0 or is_locked or frame.t - frame.last_change in STEPS_ON_THE_RULES:
        return _about_rules(spec, width), "text"
    chance = f"with chance q = {format_number(spec.controls.q, 3)}"
    if (coupled := spec.model.coupled_sites) is not None and (names := spec.model.names):
        if not coupled:
            return "No site is coupled. In the inspector, o couples one.", "key"
        how = "B copies A" if spec.controls.drive else "made equal"
        text = f"Coupling on {', '.join(names[site] for site in sorted(coupled))}: {how} {chance}."
        if cell_len(text) > width:
            text = f"Coupling on {counted(len(coupled), 'site')}: {how} {chance}."
        return text, "key"
    if spec.controls.drive:
        return f"Coupling on: each step, a differing site of B copies A {chance}.", "key"
    return f"Coupling on: each step, a differing site is made equal {chance}.", "key"


def _with_names(count: str, names: list[str], differing: int, width: int) -> str:
    """Follow the count of the differing sites with as many of their names as fit."""
    for shown in range(len(names), 0, -1):
        more = f" and {differing - shown:,} more" if differing > shown else ""
        text = f"{count}: {', '.join(names[:shown])}{more}."
        if cell_len(text) <= width:
            return text
    return f"{count}."


def _against_prediction(frame: Frame, opening: str, predicted: float) -> str:
    target = format_number(predicted, 2)
    if frame.t - frame.last_change < STEPS_FOR_A_MEAN:
        return f"{opening} D to settle near {target}."
    _, mean = frame.recent_mean()
    agrees = abs(mean - predicted) <= TOLERANCE * predicted
    return f"{opening} D near {target}, {'and' if agrees else 'but'} this pair averages {format_number(mean, 2)}."


def sentence(frame: Frame, spec: PairSpec, outlook: Outlook, width: int, by_network_model: bool = False) -> Span:
    """Return a sentence that says what is happening to the pair. `spec` must hold the current controls.

    With `by_network_model`, the pair is compared with the network model's prediction, if that is above 0.
    """
    theory = spec.quoted_theory
    if frame.equal_since is not None:
        return _when_equal(frame, spec, theory, outlook)
    if frame.t <= 0 and frame.cycles.period_of_a and frame.cycles.period_of_b:
        return _about_cycles(frame, width), "text"
    if frame.t <= 0 and not frame.intervention:
        when = "The coupling starts at t = 0." if frame.t < 0 else "The coupling starts now."
        apart = f"Uncoupled, they differ at {percent(frame.differing / spec.n)} of their sites."
        return f"{apart} {when if spec.controls.q else ''}", "text"
    count = f"{frame.differing:,} of {counted(spec.n, 'site')} {'differs' if frame.differing == 1 else 'differ'}"
    if names := spec.model.names:
        return _with_names(count, [names[site] for site in frame.some_differing], frame.differing, width), "text"
    if by_network_model and outlook.distance and not outlook.copies:
        return _against_prediction(frame, "The network model expects", outlook.distance), "text"
    if theory is None or theory.fixed_point is None:
        return f"{count}.", "text"

    opening = f"{_regime(spec, theory.q_c)}: theory expects"
    if theory.fixed_point > 0:
        return _against_prediction(frame, opening, theory.fixed_point), "text"
    steps = frame.t - frame.last_change
    _, mean = frame.recent_mean()
    expected = theory.first_steps[min(steps // 2, len(theory.first_steps) - 1)]
    if steps >= STEPS_FOR_A_MEAN and mean > 3 * expected + 3 / spec.n:
        return f"{opening} D to vanish, but this pair averages {format_number(mean, 2)}.", "text"
    return f"{opening} the differences to die out.", "text"


def _explanation_matters_more(frame: Frame, spec: PairSpec) -> bool:
    """Return True while a new hold, a new coupling or the pair's cycles are the news."""
    if _is_responding(frame):
        return True
    if frame.equal_since is not None or frame.t <= 0:
        return False
    coupling_is_new = spec.controls.q > 0 and frame.t - frame.last_change <= STEPS_IN_SLOW_MOTION
    return coupling_is_new or bool(frame.cycles.period_of_a and frame.cycles.period_of_b)


def story(frame: Frame, spec: PairSpec, outlook: Outlook, is_forecast: bool, width: int, height: int) -> Lines:
    """Return both sentences, or the more important one if there is room for only one."""
    first = ABOUT_THE_FORECAST if is_forecast else explanation(frame, spec, width)
    sentences = [first, sentence(frame, spec, outlook, width, by_network_model=is_forecast)]
    if height == 1:
        del sentences[1 if _explanation_matters_more(frame, spec) else 0]
    return [[(shortened(text, width), role)] for text, role in sentences[:height]]


def description_lines(description: str, width: int) -> Lines:
    """Wrap a scenario's description to at most two lines. The help has all of a longer one."""
    lines = wrapped(description, width, "dim")
    if len(lines) <= 2:
        return lines
    rest = " ".join(text for line in lines[1:] for text, _ in line)
    return [lines[0], [(shortened(rest, width), "dim")]]
