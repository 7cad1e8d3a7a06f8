"""The panel that compares the theories' numbers with the pair's, and its small plot of the annealed D* against q."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from kntui.charts.chart import Chart, Series
from kntui.charts.raster import PlotPath, rasterize
from kntui.charts.text import draw
from kntui.text.lines import Lines, Role, labelled, wrapped
from kntui.text.numbers import format_number
from kntui.views.frame import Frame
from kntui_engine.arrays import Floats
from kntui_engine.models.given import GivenNetwork, listed
from kntui_engine.network_model.prediction import SMALL_NETWORK, NetworkPrediction
from kntui_engine.spec import PairSpec
from kntui_engine.theory.annealed import AnnealedMap

COUPLINGS = np.linspace(0, 1, 41)
ROWS_FOR_AXES = 7

PENDING = "…"
FEW_SITES = 100
"""The number of differing sites below which a fluctuation can remove every difference and lock the pair."""
WIDE = 29


@lru_cache(maxsize=8)
def _fixed_points(uncoupled: AnnealedMap) -> Floats:
    return np.array(
        [replace(uncoupled, controls=uncoupled.controls.with_q(q)).fixed_point for q in COUPLINGS.tolist()], float
    )


@lru_cache(maxsize=8)
def steady_curve(annealed: AnnealedMap, width: int, height: int) -> Lines:
    """Plot the annealed steady distance D* against q, with a dot at the current q."""
    if height < 2 or width < 10 or annealed.fixed_point is None:
        return []
    curve = _fixed_points(replace(annealed, controls=annealed.controls.with_q(0)))
    q = np.array([annealed.controls.q])
    distance = np.array([annealed.fixed_point])
    if height >= ROWS_FOR_AXES:
        chart = Chart("", "q", "", [Series("", COUPLINGS, curve, "line", 1), Series("", q, distance, "points", 0)])
        return [[("D*(q)  ", "dim"), ("●", "series0"), (" now", "dim")], *draw(chart, width, height - 1)]

    top = float(np.nanmax(curve)) or 1.0
    rows = max(height - 1, 2)
    line = PlotPath(COUPLINGS * width, curve / top * rows, "braille", "series1", joined=True)
    dot = PlotPath(q * width, distance / top * rows, "●", "series0")
    canvas = rasterize([line, dot], width, rows)
    # There is no row for the axis, so the name goes in the corner that the curve leaves free.
    if rows == height:
        name = "D*(q)"
        return [[*canvas[0][: -len(name)], (name, "dim")], *canvas[1:]]
    return [*canvas, [("q=0" + "D*(q)".center(width - 6) + "q=1", "dim")]]


class Readout(NamedTuple):
    name: str
    short_name: str
    value: float | str | None
    role: Role = "text"


def _q_c_text(q_c: float | None) -> float | str:
    if q_c == math.inf:
        return "over 1"
    return "none" if q_c is None else q_c


def _of_this_network(prediction: NetworkPrediction) -> tuple[float | str, float | str]:
    """Return the network model's q_c and D*, with a placeholder for a value that is still being computed."""
    if prediction.distance is None:
        return _q_c_text(prediction.q_c) if prediction.q_c else PENDING, PENDING
    return _q_c_text(prediction.q_c), prediction.distance


def _text(value: float | str | None, width: int) -> str:
    if isinstance(value, str):
        return value
    if value and abs(value) < 0.01 and width < WIDE:
        return format_number(value, 1)
    return format_number(value, 3 if width >= 20 else 2)


def _side_by_side(spec: PairSpec, prediction: NetworkPrediction, width: int) -> Lines:
    """Tabulate q_c and D* from the annealed model and from the network model.

    The annealed model describes the average network, and the network model describes this particular network.
    """
    theory = spec.theories
    is_wide = width >= WIDE
    headings = ("annealed", "this net") if width >= 20 else ("ann.", "this")
    column = 9 if width >= 20 else 6
    names = ("critical q_c", "steady D*") if is_wide else ("q_c", "D*")
    lines: Lines = [[(headings[0].rjust(width - column), "dim"), (headings[1].rjust(column), "pair")]]
    for name, annealed, own in zip(
        names, (_q_c_text(theory.q_c), theory.distance), _of_this_network(prediction), strict=True
    ):
        lines.append(
            [*labelled(name, _text(annealed, width), width - column), (_text(own, width).rjust(column), "pair")]
        )
    return lines


def _annealed(frame: Frame, spec: PairSpec, prediction: NetworkPrediction, width: int, roomy: bool) -> Lines:
    theory = spec.theories
    annealed = spec.theories.annealed
    assert annealed is not None
    lines = _lines([Readout("phase", "phase", theory.phase, "strong")], width, roomy)
    rows = []
    if prediction.why_unavailable:
        rows.append(Readout("annealed q_c", "annealed q_c", _q_c_text(theory.q_c)))
        rows.append(Readout("annealed D*", "annealed D*", theory.distance))
        rows.append(Readout("this network", "this net", "too large", "dim"))
    else:
        lines += _side_by_side(spec, prediction, width)
    if roomy:
        steps = "infinite" if theory.relaxation_time == math.inf else format_number(theory.relaxation_time, 3)
        rows.append(Readout("annealed relaxation time", "", steps))
    predicted = frame.predicted if frame.trace else annealed.after_transient(spec.transient)
    return lines + _lines([*rows, Readout("annealed D(t)", "model D(t)", predicted)], width, roomy)


def _measured(frame: Frame) -> Readout:
    start, mean = frame.recent_mean()
    name = f"mean D since t={start:,}" if start < 10**4 else "mean D, later half"
    return Readout(name, "mean D", mean, "accent")


def _lines(rows: list[Readout], width: int, roomy: bool) -> Lines:
    lines = []
    for row in rows:
        name = row.name if roomy else row.short_name
        text = _text(row.value, width)
        lines.append(labelled(name[: max(width - len(text) - 1, 0)], text, width, row.role))
    return lines


def _network_model(prediction: NetworkPrediction, width: int, roomy: bool) -> Lines:
    if prediction.why_unavailable:
        return wrapped(f"None, since {prediction.why_unavailable}.", width, "dim")
    q_c, distance = _of_this_network(prediction)
    rows = [
        Readout("this network's q_c", "its q_c", q_c, "pair"),
        Readout("this network's D*", "its D*", distance, "pair"),
    ]
    return _lines(rows, width, roomy)


def _about_network(model: GivenNetwork, width: int, roomy: bool) -> Lines:
    coupled = "all" if model.coupled is None else f"{len(model.coupled):,}"
    rows = [Readout("coupled sites", "coupled", f"{coupled} of {model.n:,}")]
    inputs = model.free_inputs
    if inputs:
        rows.append(Readout("inputs, set at random", "random inputs", f"{len(inputs):,}"))
    lines = _lines(rows, width, roomy)
    if inputs and roomy:
        lines += [[], *wrapped(f"The inputs are {listed(inputs)}.", width, "dim")]
    return lines


def cautions(spec: PairSpec, prediction: NetworkPrediction) -> list[str]:
    """Return a caution about the predicted numbers in several wordings, longest first, or an empty list."""
    if prediction.why_unavailable:
        return []
    if spec.model.names:
        return ["a rough guide for genes", "a rough guide", "rough"]
    if spec.n < SMALL_NETWORK:
        return ["both are rough at small N", "rough at small N", "rough"]
    if prediction.distance and not spec.controls.eta and prediction.distance * spec.n < FEW_SITES:
        return ["both ignore locking by chance", "chance can lock"]
    return []


def readouts(frame: Frame, spec: PairSpec, prediction: NetworkPrediction, width: int, height: int) -> Lines:
    roomy = height >= 11 and width >= WIDE
    measured = _lines([_measured(frame)], width, roomy)
    if isinstance(spec.model, GivenNetwork):
        return _network_model(prediction, width, roomy) + measured + _about_network(spec.model, width, roomy)
    if spec.model.on_ring:
        reason = "None holds here: the models assume random wiring, and these sites form a ring."
        return [*wrapped(reason, width, "dim"), [], *measured]

    theories = spec.theories
    if theories.annealed:
        lines = _annealed(frame, spec, prediction, width, roomy)
    else:
        lines = wrapped("The paper's model is undefined here.", width, "dim") + _network_model(prediction, width, roomy)
    if theories.pair_model:
        q_c = Readout("pair model q_c", "pair q_c", theories.q_c_pair, "pair")
        lines += _lines([q_c, Readout("pair model D*", "pair D*", theories.distance_pair, "pair")], width, roomy)
    lines += measured
    if theories.distance is not None and frame.t > 0:
        gap = Readout("gap to annealed D*", "gap to D*", frame.recent_mean()[1] - theories.distance)
        lines += _lines([gap], width, roomy)
    if roomy:
        lines.append([])
    if theories.annealed:
        lines += steady_curve(theories.annealed, width, min(height - len(lines), max(width // 2, 10)))
    return lines
