"""The two plain sentences that say what the model is doing and what is happening to the pair, including its cycles.

A theory describes the average over large networks, and a single pair can behave differently. A predicted number is
therefore always attributed to its theory, and is compared with the pair's own mean once that mean covers enough steps.
"""

import math
from typing import TYPE_CHECKING

from kntui.text.lines import Span
from kntui.text.numbers import counted, format_number, kind_of_cycle, percent
from kntui.views.frame import Frame
from kntui_engine.models.given import listed
from kntui_engine.spec import PairSpec
from kntui_engine.watching.inspection import Cycles
from kntui_engine.watching.outlook import Outlook

if TYPE_CHECKING:
    from kntui_engine.theory.theories import Theory


STEPS_FOR_A_MEAN = 30
STEPS_ON_THE_COUPLING = 6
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
        return f"Equal before any coupling: {spec.why_equal_at_start}.", "good"
    event = f"They synchronized at t = {frame.equal_since:,}"
    if theory and theory.q_c and frame.q_when_equal < theory.q_c - 1e-12:
        if outlook.q_c and frame.q_when_equal > outlook.q_c:
            return f"{event}, above this network's own q_c = {format_number(outlook.q_c, 3)}.", "good"
        return f"{event}, below q_c: a spurious lock, due to the finite size.", "bad"
    if theory and theory.q_c and spec.controls.q < theory.q_c - 1e-12:
        return f"{event} and stay so, though now q < q_c. Press x to disturb B.", "good"
    return f"{event}: B now repeats A. Press x to disturb it.", "good"


def _regime(spec: PairSpec, q_c: float | None) -> str:
    if spec.controls.q == 0:
        return "Uncoupled"
    if not q_c:
        return "Not chaotic"
    if math.isclose(spec.controls.q, q_c, abs_tol=1e-9):
        return "q = q_c"
    return "q < q_c" if spec.controls.q < q_c else "q > q_c"


def explanation(frame: Frame, spec: PairSpec) -> Span:
    """Return a sentence that explains what the model is doing, for a reader who has never met the model."""
    cycles = cycles_in_words(frame.cycles)
    both_known = frame.cycles.period_of_a and frame.cycles.period_of_b
    coupling_was_told = spec.controls.q == 0 or frame.t - frame.last_change > STEPS_ON_THE_COUPLING
    if frame.t > 0 and cycles and (spec.controls.q == 0 or (both_known and coupling_was_told)):
        return cycles + ".", "strong"
    if frame.t <= 0:
        return f"A and B are two copies of one network of {counted(spec.n, 'on/off site')}.", "strong"
    is_locked = frame.equal_since is not None and not spec.is_noisy
    if spec.controls.q == 0 or is_locked or frame.t - frame.last_change in STEPS_ON_THE_RULES:
        inputs = counted(spec.model.inputs_per_site, "input")
        if spec.model.names:
            return "Each step, every site follows its rule. Enter shows one, and / finds one.", "text"
        return f"Each step, every site reads {inputs} and follows its rule. Enter shows how.", "text"
    chance = f"with chance q = {format_number(spec.controls.q, 3)}"
    if (coupled := spec.model.coupled_sites) is not None and (names := spec.model.names):
        if not coupled:
            return "No site is coupled. In the inspector, o couples one.", "key"
        how = "B copies A" if spec.controls.drive else "made equal"
        return f"Coupling on {listed([names[site] for site in sorted(coupled)], 3)}: {how} {chance}.", "key"
    if spec.controls.drive:
        return f"Coupling on: each step, a differing site of B copies A {chance}.", "key"
    return f"Coupling on: each step, a differing site is made equal {chance}.", "key"


def sentence(frame: Frame, spec: PairSpec, outlook: Outlook | None = None) -> Span:
    """Return a sentence that says what is happening to the pair. `spec` must hold the current controls."""
    theory = spec.quoted_theory
    if frame.equal_since is not None:
        return _when_equal(frame, spec, theory, outlook or Outlook())
    if frame.t <= 0 and frame.cycles.period_of_a and frame.cycles.period_of_b:
        return cycles_in_words(frame.cycles) + ".", "text"
    if frame.t <= 0:
        when = "The coupling starts at t = 0." if frame.t < 0 else "The coupling starts now."
        apart = f"Uncoupled, they differ at {percent(frame.differing / spec.n)} of their sites."
        return f"{apart} {when if spec.controls.q else ''}", "text"
    count = f"{frame.differing:,} of {counted(spec.n, 'site')} {'differs' if frame.differing == 1 else 'differ'}"
    if names := spec.model.names:
        some = [names[site] for site in frame.some_differing]
        return f"{count}: {', '.join(some)}{', …' if frame.differing > len(some) else '.'}", "text"
    if theory is None or theory.fixed_point is None:
        return f"{count}.", "text"

    opening = f"{_regime(spec, theory.q_c)}: the {theory.name} expects"
    steps = frame.t - frame.last_change
    _, mean = frame.recent_mean()
    measured = f"this pair averages {format_number(mean, 2)}"
    if theory.fixed_point == 0:
        expected = theory.first_steps[min(steps // 2, len(theory.first_steps) - 1)]
        overdue = steps >= STEPS_FOR_A_MEAN and mean > 3 * expected + 3 / spec.n
        if overdue:
            return f"{opening} D to vanish, but {measured}.", "text"
        return f"{opening} the differences to die out.", "text"
    target = format_number(theory.fixed_point, 2)
    if steps < STEPS_FOR_A_MEAN:
        return f"{opening} D to settle near {target}.", "text"
    agrees = abs(mean - theory.fixed_point) <= TOLERANCE * theory.fixed_point
    return f"{opening} D near {target}, {'and' if agrees else 'but'} {measured}.", "text"
