"""The lines around the panels: the status line, the q slider, a study's progress and the footer of keys."""

import math
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size

from kntui.text.lines import Line, Lines, Span, bar, flowed, length
from kntui.text.numbers import duration, format_number
from kntui.views.frame import Frame, Phase, StudyFrame

LOGO = " kntui  "
FAILED: Span = ("failed", "bad")
DONE: Span = ("done", "good")

ALWAYS_KEPT = 2
KEY_WIDTH = 8


def running_or_paused(paused: bool) -> Span:
    return ("paused", "key") if paused else ("running", "good")


def status_line(title: str, state: Line, extras: list[str], width: int) -> Line:
    """The state always fits. Extras go from the last, if they would squeeze the title out."""
    right: Line = list(state)
    for extra in extras:
        if length(right) + 2 + len(extra) + len(LOGO) >= width:
            break
        right.append((f"  {extra}", "dim"))
    right.append((" ", "dim"))
    room = max(width - len(LOGO) - length(right), 0)
    if cell_len(title) >= room:
        title = set_cell_size(title, room - 3) + "…" if room > 3 else ""
    return [(LOGO, "key"), (set_cell_size(title, room), "strong"), *right]


def _speed(frame: Frame, pace: float, paused: bool, width: int) -> str:
    """The pace that was asked for, unless the pair cannot keep it."""
    if frame.phase is Phase.LOADING:
        return "loading"
    if frame.phase in (Phase.BUILDING, Phase.TRANSIENT):
        return f"transient {frame.progress:.0%}"
    if frame.held:
        return "held at this step"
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


def pair_status(title: str, frame: Frame, pace: float, paused: bool, seed: int | None, width: int, _: int) -> Lines:
    state = FAILED if frame.phase is Phase.FAILED else running_or_paused(paused)
    extras = [_speed(frame, pace, paused, width), f"seed {seed}"]
    return [status_line(title, [state, (f"  t={frame.t}", "text")], extras, width)]


def against_critical(q: float, q_c: float | None, name: str) -> list[str]:
    """The slider's caption, long and short."""
    if q_c is None:
        return []
    side = "<" if q < q_c else ">"
    if math.isclose(q, q_c, abs_tol=1e-9):
        side = "="
    return [f"q {side} {name} = {format_number(q_c, 3)}", f"q {side} {name}"]


def slider(q: float, q_c: float | None, width: int) -> Line:
    """q on a track from 0 to 1, with a tick at q_c."""
    knob = round(q * (width - 1))
    cells: Line = [("━", "accent") if cell < knob else ("─", "axis") for cell in range(width)]
    if q_c is not None and width > 2:
        tick = round(q_c * (width - 1))
        if tick == knob and not math.isclose(q, q_c, abs_tol=1e-9):  # the knob must be seen on the right side of it
            tick += 1 if q < q_c else -1
        cells[min(max(tick, 0), width - 1)] = ("┃", "strong")
    cells[knob] = ("●", "key")
    return cells


def progress_line(frame: StudyFrame, point: Line, width: int) -> Line:
    """The chosen point of a study, and a bar for as long as it runs."""
    gap: Span = ("  ", "text")
    line: Line = [(" ", "text")]
    if frame.done or frame.problem:
        return line + point
    text = " starting "
    if frame.fraction:
        left = f", {duration(frame.seconds_left)} left" if frame.seconds_left else ""
        text = f" {frame.fraction:.0%}{left} "
    if point:
        room_for_its_values = length(point) + len(text) + 9 <= width
        line += [*point, gap] if room_for_its_values else [point[0], gap]
    if frame.stage:
        line += [(frame.stage, "dim"), gap]
    return [*line, *bar(frame.fraction, width - length(line) - len(text)), (text, "dim")]


class Hint(NamedTuple):
    keys: str
    word: str


def footer(hints: list[Hint], width: int) -> Line:
    """As many hints as fit, in order, and always the last two."""
    items: Lines = [[(hint.keys, "key"), (" " + hint.word, "dim")] for hint in hints]
    while len(flowed(items, width - 1)) > 1 and len(items) > ALWAYS_KEPT:
        del items[-ALWAYS_KEPT - 1]
    return [(" ", "dim"), *flowed(items, width - 1)[0]]


def hint_table(hints: list[Hint], width: int) -> Lines:
    """In columns, which are read downwards."""
    columns = min(max(width // 24, 1), 4)
    rows = math.ceil(len(hints) / columns)
    lines: Lines = [[] for _ in range(rows)]
    for number, hint in enumerate(hints):
        word = hint.word.ljust(width // columns - KEY_WIDTH)
        lines[number % rows] += [(hint.keys.ljust(KEY_WIDTH), "key"), (word, "text")]
    return lines
