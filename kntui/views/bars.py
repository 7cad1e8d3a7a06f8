"""The status line and the q slider."""

import math

from rich.cells import cell_len, set_cell_size

from kntui.text.lines import Line, Lines, length
from kntui.text.numbers import format_number
from kntui.views.frame import Frame
from kntui_engine.spec import PairSpec


def status_line(title: str, state: Line, extras: list[str], width: int) -> Line:
    """The state always fits. Extras go from the last, if they would squeeze the title out."""
    extras = list(extras)
    while extras and width - length(state) - sum(len(extra) + 2 for extra in extras) < 9:
        extras.pop()
    right = state + [(f"  {extra}", "dim") for extra in extras] + [(" ", "dim")]
    room = max(width - length(right) - 8, 0)
    title = title if cell_len(title) < room else set_cell_size(title, max(room - 3, 0)) + "…" * (room > 3)
    return [(" kntui  ", "key"), (set_cell_size(title, room), "strong"), *right]


def pair_status(title: str, frame: Frame, pace: float, paused: bool, seed: int | None, width: int, _: int) -> Lines:
    """It shows the pace that was asked for, unless the pair cannot keep it."""
    word = ("paused", "key") if paused else ("running", "good")
    if frame.phase == "loading":
        speed = "loading"
    elif frame.phase in ("building", "transient"):
        speed = f"transient {frame.progress:.0%}"
    elif not paused and 0 < frame.steps_per_second < 0.7 * pace:
        speed = f"{format_number(frame.steps_per_second, 2)} steps/s" + ", flat out" * (width >= 100)
    else:
        speed = f"{pace:,} step{'s' * (pace > 1)}/s" if pace < math.inf else "flat out"
    state = [("failed", "bad") if frame.phase == "failed" else word, (f"  t={frame.t}", "text")]
    return [status_line(title, state, [speed, f"seed {seed}"], width)]


def critical_name(spec: PairSpec) -> str:
    """An automaton has two values of q_c on screen; the pair model's is the one that q is held against."""
    return "q_c" if spec.rule is None else "pair q_c"


def against_critical(q: float, q_c: float | None, name: str) -> list[str]:
    """The slider's caption, long and short."""
    if q_c is None:
        return []
    side = "=" if abs(q - q_c) < 1e-9 else "<" if q < q_c else ">"
    return [f"q {side} {name} = {format_number(q_c, 3)}", f"q {side} {name}"]


def slider(q: float, q_c: float | None, width: int) -> Line:
    """q on a track from 0 to 1, with a tick at q_c."""
    at = round(q * (width - 1))
    cells = [("━", "accent")] * at + [("●", "key")] + [("─", "axis")] * (width - 1 - at)
    if q_c is not None and width > 2:
        tick = round(q_c * (width - 1))
        if tick == at and abs(q - q_c) > 1e-9:  # the knob must be seen on the right side of it
            tick = min(max(at + (1 if q < q_c else -1), 0), width - 1)
        if tick != at:
            cells[tick] = ("┃", "strong")
    return cells
