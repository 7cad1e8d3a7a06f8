"""The cycles that a watched pair is on, in words."""

from kntui.studies.labels import kind_of_cycle
from kntui_engine.watching.cycles import Cycles


def _steps(count: int) -> str:
    return "1 step" if count == 1 else f"{count:,} steps"


def cycles_in_words(cycles: Cycles) -> str:
    """Without a full stop. Empty if neither network is known to be on one."""
    of_a, of_b, shift = cycles
    if shift is not None:
        if of_a == 1:
            return "A and B rest at the same fixed point"
        phase = f"{_steps(shift)} out of phase" if shift else "in phase"
        return f"A and B are on the same cycle of {_steps(of_a)}, {phase}"
    if of_a == of_b == 1:
        return "A and B rest at different fixed points"
    if of_a and of_b:
        return f"Different attractors: A is on a {kind_of_cycle(of_a)}, B on a {kind_of_cycle(of_b)}"
    name, period = ("A", of_a) if of_a else ("B", of_b)
    if period > 1:
        return f"{name} has closed a cycle of {_steps(period)}"
    return f"{name} rests at a fixed point" if period else ""
