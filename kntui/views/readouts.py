"""The panel that sets the theory's numbers beside the pair's."""

import math
from typing import NamedTuple

from kntui.text.lines import Lines, Role, labelled, wrapped
from kntui.text.numbers import format_number
from kntui.views.frame import Frame
from kntui.views.steady_curve import steady_curve
from kntui_engine.models.given import GivenNetwork, listed
from kntui_engine.spec import PairSpec


class Readout(NamedTuple):
    name: str
    short_name: str
    value: float | str | None
    role: Role = "text"


def _annealed(frame: Frame, spec: PairSpec, roomy: bool) -> list[Readout]:
    theory = spec.theories.predict()
    annealed = spec.theories.annealed
    assert annealed is not None
    rows = [
        Readout("phase", "phase", theory.phase, "strong"),
        Readout("critical coupling q_c", "critical q_c", "none" if theory.q_c is None else theory.q_c),
        Readout("steady distance D*", "steady D*", theory.distance),
    ]
    if roomy:
        steps = "infinite" if theory.relaxation_time == math.inf else format_number(theory.relaxation_time, 3)
        rows.append(Readout("relaxation time", "", steps))
    predicted = frame.predicted if frame.trace else annealed.after_transient(spec.transient)
    return [*rows, Readout("predicted D(t)", "model D(t)", predicted)]


def _measured(frame: Frame) -> Readout:
    start, mean = frame.recent_mean()
    name = f"mean D since t={start:,}" if start < 10**4 else "mean D, later half"
    return Readout(name, "mean D", mean, "accent")


def _lines(rows: list[Readout], width: int, roomy: bool) -> Lines:
    lines = []
    for row in rows:
        name = row.name if roomy else row.short_name
        text = row.value if isinstance(row.value, str) else format_number(row.value, 3 if width >= 20 else 2)
        lines.append(labelled(name[: max(width - len(text) - 1, 0)], text, width, row.role))
    return lines


def _about_network(model: GivenNetwork, measured: Readout, width: int, roomy: bool) -> Lines:
    coupled = "all" if model.coupled is None else f"{len(model.coupled):,}"
    rows = [Readout("sites", "sites", f"{model.n:,}"), Readout("coupled sites", "coupled", coupled), measured]
    inputs = model.free_inputs
    if inputs:
        rows.insert(1, Readout("inputs, set at random", "random inputs", f"{len(inputs):,}"))
    lines = _lines(rows, width, roomy)
    if inputs and roomy:
        lines += [[], *wrapped(f"The inputs are {listed(inputs)}.", width, "dim")]
    return lines


def readouts(frame: Frame, spec: PairSpec, width: int, height: int) -> Lines:
    roomy = height >= 13 and width >= 29
    measured = _measured(frame)
    if isinstance(spec.model, GivenNetwork):
        return _about_network(spec.model, measured, width, roomy)
    if spec.model.on_ring:
        reason = "None holds here: the models assume random wiring, and these sites form a ring."
        return [*wrapped(reason, width, "dim"), [], *_lines([measured], width, roomy)]

    theories = spec.theories
    prediction = theories.predict()
    lines = [] if theories.annealed else wrapped("The paper's model is undefined here.", width, "dim")
    rows = _annealed(frame, spec, roomy) if theories.annealed else []
    if theories.pair_model:
        rows.append(Readout("pair model q_c", "pair q_c", prediction.q_c_pair, "pair"))
        rows.append(Readout("pair model D*", "pair D*", prediction.distance_pair, "pair"))
    rows.append(measured)
    if prediction.distance is not None and frame.t > 0:
        rows.append(Readout("gap to D*", "gap to D*", frame.recent_mean()[1] - prediction.distance))
    lines += _lines(rows, width, roomy)
    if roomy:
        lines.append([])
    if theories.annealed:
        lines += steady_curve(theories.annealed, width, min(height - len(lines), max(width // 2, 10)))
    return lines
