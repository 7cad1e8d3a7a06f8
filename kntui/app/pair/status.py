"""The top line of the pair's screen."""

import math

from kntui.app.pair.frame import Frame, Phase
from kntui.app.widgets.bars import FAILED, about_alpha, running_or_paused, status_line
from kntui.text.lines import Lines
from kntui.text.numbers import format_number


def _speed(frame: Frame, pace: float, paused: bool, width: int) -> str:
    """Describe the pace that was asked for, or the measured pace if the pair cannot keep up."""
    if frame.phase is Phase.LOADING:
        return "loading"
    if frame.phase in (Phase.BUILDING, Phase.TRANSIENT):
        return f"transient {frame.progress:.0%}"
    if not paused and frame.pace:
        pace = min(pace, frame.pace)
    if not paused and 0 < frame.steps_per_second < 0.7 * pace:
        measured = f"{format_number(frame.steps_per_second, 2)} steps/s"
        return f"{measured}, flat out" if width >= 100 else measured
    if pace == math.inf:
        return "flat out"
    if pace < 1:
        return f"1 step/{1 / pace:.3g} s"
    return "1 step/s" if pace == 1 else f"{pace:,g} steps/s"


def pair_status(
    title: str, frame: Frame, paused: bool, pace_and_seed: tuple[float, int | None] | None, width: int, _: int
) -> Lines:
    """Return the live screen's top line. A pair that a tour holds at one step counts as paused."""
    paused = paused or frame.held
    state = FAILED if frame.phase is Phase.FAILED else running_or_paused(paused)
    extras = []
    if pace_and_seed:
        pace, seed = pace_and_seed
        extras = [_speed(frame, pace, paused, width), *about_alpha(frame.spec.controls), f"seed {seed}"]
    return [status_line(title, [state, (f"  t={frame.t}", "text")], extras, width)]


def distance_text(frame: Frame) -> str:
    return f"D(t) = {format_number(frame.differing / frame.spec.n, 3)}"
