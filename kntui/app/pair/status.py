"""The top line of the pair's screen, and the words that several of its panels share."""

import math

from kntui.app import keys
from kntui.app.pair.frame import Frame, Phase
from kntui.app.pair.owner import PairOwner
from kntui.app.pair.reveal import Reveal
from kntui.app.widgets.bars import FAILED, hint_line, running_or_paused, status_line
from kntui.text.lines import Line, Lines
from kntui.text.numbers import format_number


def _speed(frame: Frame, pace: float, paused: bool) -> str:
    """Describe the pace that was asked for, or the measured pace if the pair cannot keep up."""
    if frame.phase is Phase.LOADING:
        return "loading"
    if frame.phase in (Phase.BUILDING, Phase.TRANSIENT):
        return f"transient {frame.progress:.0%}"
    if not paused and frame.pace:
        pace = min(pace, frame.pace)
    if not paused and 0 < frame.steps_per_second < 0.7 * pace:
        return f"{format_number(frame.steps_per_second, 2)} steps/s"
    if pace == math.inf:
        return "flat out"
    if pace < 1:
        return f"1 step/{1 / pace:.3g} s"
    return "1 step/s" if pace == 1 else f"{pace:,g} steps/s"


def pair_status(title: str, owner: PairOwner, width: int, _: int) -> Lines:
    """Return the live screen's top line."""
    frame, presentation = owner.frame, owner.presentation
    state = FAILED if frame.phase is Phase.FAILED else running_or_paused(owner.paused)
    if owner.has_pair and not owner.paused and presentation.last_step is not None and frame.t >= presentation.last_step:
        state = ("stopped", "strong")
    extras = [_speed(frame, owner.pace, owner.paused)] if presentation.reveal is Reveal.ALL else []
    return [status_line(title, [state, (f"  t={frame.t}", "text")], extras, width)]


def key_hints(owner: PairOwner, *shortcuts: keys.Shortcut) -> Line:
    """Return the keys that a panel offers on its border. A tour has keys of its own, so it offers none."""
    return hint_line(keys.hints(*shortcuts)) if owner.presentation.offers_keys else []


def distance_text(frame: Frame) -> str:
    return f"D(t) = {format_number(frame.differing / frame.spec.n, 3)}"
