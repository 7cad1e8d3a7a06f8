"""The annealed model's panel."""

import math
from typing import NamedTuple

from kntui.text.lines import Lines, Role, labelled, wrapped
from kntui.text.numbers import format_number
from kntui.views.frame import Frame
from kntui.views.steady_curve import steady_curve
from kntui_engine.spec import PairSpec
from kntui_engine.theory.prediction import Prediction


class Readout(NamedTuple):
    name: str
    short_name: str
    value: float | str | None
    role: Role = "text"


def _annealed(frame: Frame, theory: Prediction, narrow: bool) -> list[Readout]:
    relaxation = "infinite" if theory.relaxation_time == math.inf else format_number(theory.relaxation_time, 3)
    now = float(frame.trace.predicted[-1]) if frame.trace else None
    return [
        Readout("phase", "phase", theory.phase, "strong"),
        Readout("critical q_c", "q_c", "none" if theory.q_c is None else theory.q_c),
        Readout("steady D*", "D*", theory.distance),
        Readout("relaxation time", "relaxation", relaxation),
        Readout("predicted D(t)", "D(t)" if narrow else "model D(t)", now),
    ]


def readouts(frame: Frame, spec: PairSpec, width: int, height: int) -> Lines:
    theories = spec.theories
    theory = theories.predict()
    roomy = height >= 14 and width >= 26
    narrow = width < 20

    lines: Lines = []
    rows = []
    if spec.model.on_ring:
        lines += wrapped("These hold for theta = 1 only" if roomy else "for theta = 1 only", width, "bad")
    if theories.annealed:
        rows += _annealed(frame, theory, narrow)
    else:
        lines += wrapped("Undefined for this model.", width, "bad")

    start, measured = frame.recent_mean()
    since = f"<D> since t={start:,}" if start < 10**5 else "<D>, later half"
    rows.append(Readout(since, "<D>" if narrow else "measured <D>", measured, "accent"))
    if roomy or not spec.model.on_ring:  # in a tight panel, what does not apply makes way for the curve
        if theory.distance is not None:
            rows.append(Readout("gap <D> - D*", "gap", measured - theory.distance))
        if theories.pair_model:
            rows.append(Readout("pair model q_c", "pair q_c", theory.q_c_pair, "pair"))
        if theories.pair_model and height >= 12:
            rows.append(Readout("pair model D*", "pair D*", theory.distance_pair, "pair"))

    for row in rows:
        text = row.value if isinstance(row.value, str) else format_number(row.value, 2 if narrow else 4)
        lines.append(labelled(row.name if roomy else row.short_name, text, width, row.role))
    if roomy:
        lines.append([])
    if theories.annealed:
        lines += steady_curve(theories.annealed, width, min(height - len(lines), max(width // 2, 10)))
    return lines
