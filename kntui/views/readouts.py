"""The annealed model's panel."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from kntui.charts.chart import Chart, Series
from kntui.charts.raster import Path, rasterize
from kntui.charts.text import draw
from kntui.text.lines import Lines, labelled, wrapped
from kntui.text.numbers import format_number
from kntui.views.frame import Frame
from kntui_engine.arrays import Floats
from kntui_engine.spec import PairSpec
from kntui_engine.theory.prediction import annealed_map, predict

COUPLINGS = np.linspace(0, 1, 41)


@lru_cache(maxsize=8)
def _steady_curve(spec: PairSpec) -> Floats:
    models = (annealed_map(replace(spec, q=q)) for q in COUPLINGS.tolist())
    return np.array([model and model.fixed_point for model in models], float)


@lru_cache(maxsize=8)
def _small_curve(spec: PairSpec, width: int, height: int) -> Lines:
    """D*(q), with the present q as a dot."""
    curve, here = _steady_curve(replace(spec, q=0.0)), predict(spec).distance
    if height < 2 or width < 10 or here is None:
        return []
    if height >= 7:
        series = [
            Series("", COUPLINGS, curve, "line", 1),
            Series("", np.array([spec.q]), np.array([here]), "points", 0),
        ]
        return [
            [("D*(q)  ", "dim"), ("●", "series0"), (" now", "dim")],
            *draw(Chart("", "q", "", series), width, height - 1),
        ]
    top, rows = float(np.nanmax(curve)) or 1.0, height - (height > 2)
    line = Path(COUPLINGS * width, curve / top * rows, "braille", "series1", joined=True)
    dot = Path(np.array([spec.q * width]), np.array([here / top * rows]), "●", "series0")
    canvas = rasterize([line, dot], width, rows)
    if rows == height:  # no row for the axis: the name goes in the corner that the curve leaves free
        return [[*canvas[0][:-5], ("D*(q)", "dim")], *canvas[1:]]
    return [*canvas, [("0" + "D* against q".center(width - 2) + "1", "dim")]]


def _measured(frame: Frame) -> tuple[int, float]:
    """Over the later half of the time since the last change, when most of the relaxation is over."""
    since = frame.changes[-1].t if frame.changes else 0
    return frame.trace.mean_since((since + frame.t + 1) // 2) if frame.trace else (0, math.nan)


def readouts(frame: Frame, spec: PairSpec, width: int, height: int) -> Lines:
    theory, roomy = predict(spec), height >= 14 and width >= 26
    start, measured = _measured(frame)
    digits = 4 if width >= 20 else 2

    def row(name: str, short: str, value: float | str | None, role: str = "text") -> list[tuple[str, str]]:
        return labelled(
            name if roomy else short, value if isinstance(value, str) else format_number(value, digits), width, role
        )

    relaxation = "infinite" if theory.relaxation_time == math.inf else format_number(theory.relaxation_time, 3)
    gap = None if theory.distance is None else measured - theory.distance
    if theory.phase is None:
        lines = wrapped(f"Undefined for rule {spec.rule}: it has no stable density.", width, "bad")
    else:
        lines = [
            row("phase", "phase", theory.phase, "strong"),
            row("critical q_c", "q_c", "none" if theory.q_c is None else theory.q_c),
            row("steady D*", "D*", theory.distance),
            row("relaxation time", "relaxation", relaxation),
            row(
                "predicted D(t)",
                "model D(t)" if width >= 20 else "D(t)",
                float(frame.trace.predicted[-1]) if frame.trace else None,
            ),
        ]
    since = f"<D> since t={start:,}" if start < 10**5 else "<D>, later half"
    lines.append(row(since, "measured <D>" if width >= 20 else "<D>", measured, "accent"))
    applies = roomy or not spec.on_ring  # in a tight panel, what does not apply makes way for the curve
    if gap is not None and applies:
        lines.append(row("gap <D> - D*", "gap", gap))
    if spec.rule is not None and applies:
        lines.append(row("pair model q_c", "pair q_c", theory.q_c_pair, "pair"))
        lines += [row("pair model D*", "pair D*", theory.distance_pair, "pair")] * (height >= 12)
    if spec.on_ring:
        lines = wrapped("These hold for theta = 1 only" if roomy else "for theta = 1 only", width, "bad") + lines
    gap_above: Lines = [[]] if roomy else []
    return lines + gap_above + _small_curve(spec, width, min(height - len(lines) - roomy, max(width // 2, 10)))
