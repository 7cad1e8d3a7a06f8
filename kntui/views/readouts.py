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
from kntui.text.numbers import format_number, percent, with_error
from kntui.views.frame import Frame
from kntui_engine.arrays import Floats
from kntui_engine.models.given import GivenNetwork, listed
from kntui_engine.spec import PairSpec
from kntui_engine.theory.annealed import AnnealedMap
from kntui_engine.watching.outlook import COPIES, LAST_STEP, Outlook, is_measured_on_copies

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


def _of_this_network(outlook: Outlook) -> tuple[float | str, float | str]:
    """Return the network model's q_c and D*, with a placeholder for a value that is still being computed."""
    if outlook.distance is None:
        return _q_c_text(outlook.q_c) if outlook.q_c else PENDING, PENDING
    return _q_c_text(outlook.q_c), outlook.distance


def _text(value: float | str | None, width: int) -> str:
    if isinstance(value, str):
        return value
    if value and abs(value) < 0.01 and width < WIDE:
        return format_number(value, 1)
    return format_number(value, 3 if width >= 20 else 2)


def _side_by_side(spec: PairSpec, outlook: Outlook, width: int) -> Lines:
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
        names, (_q_c_text(theory.q_c), theory.distance), _of_this_network(outlook), strict=True
    ):
        lines.append(
            [*labelled(name, _text(annealed, width), width - column), (_text(own, width).rjust(column), "pair")]
        )
    return lines


def _annealed(frame: Frame, spec: PairSpec, outlook: Outlook, width: int, roomy: bool) -> Lines:
    theory = spec.theories
    annealed = spec.theories.annealed
    assert annealed is not None
    lines = _lines([Readout("phase", "phase", theory.phase, "strong")], width, roomy)
    rows = []
    if outlook.why_unavailable or is_measured_on_copies(spec.model):
        rows.append(Readout("annealed q_c", "annealed q_c", _q_c_text(theory.q_c)))
        rows.append(Readout("annealed D*", "annealed D*", theory.distance))
        if outlook.copies and not spec.is_noisy:
            rows.append(
                Readout(f"copies locked by t={LAST_STEP:,}", "copies lock", percent(outlook.copies.locked), "pair")
            )
    else:
        lines += _side_by_side(spec, outlook, width)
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


def _network_model(outlook: Outlook, width: int, roomy: bool) -> Lines:
    if outlook.why_unavailable:
        return wrapped(f"None, since {outlook.why_unavailable}.", width, "dim")
    q_c, distance = _of_this_network(outlook)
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
        rows.append(Readout("inputs that are not held", "free inputs", f"{len(inputs):,}"))
    lines = _lines(rows, width, roomy)
    if inputs and roomy:
        lines += [[], *wrapped(f"The inputs are {listed(inputs)}.", width, "dim")]
    return lines


def _copies(spec: PairSpec, outlook: Outlook, width: int, roomy: bool) -> Lines:
    """List what became of the copies of this pair. With noise they can part again, so they are said to meet."""
    if outlook.why_unavailable:
        return wrapped(f"No copies were run, since {outlook.why_unavailable}.", width, "dim")
    verb = "meet" if spec.is_noisy else "lock"
    share = time = distance = PENDING
    distance_name = "steady D"
    if copies := outlook.copies:
        share = percent(copies.locked)
        time = f">{LAST_STEP:,}" if copies.median_time is None else f"{copies.median_time:,}"
        is_unseen = spec.is_noisy and copies.distance == 0
        distance = "tiny" if is_unseen else with_error(copies.distance, copies.distance_error)
        distance_name = "steady D" if copies.is_steady else "late D"
    lines = [
        labelled(f"{verb} by t={LAST_STEP:,}" if width >= 20 else verb, share, width, "pair"),
        labelled(f"median time to {verb}" if roomy else "median t", time, width, "pair"),
    ]
    if len(distance_name) + len(distance) < width:
        return [*lines, labelled(distance_name, distance, width, "pair")]
    value, _, error = distance.partition(" ")
    return [*lines, labelled(distance_name, value, width, "pair"), labelled("", error, width, "pair")]


def _shows_only_copies(spec: PairSpec) -> bool:
    return spec.quoted_theory is None and is_measured_on_copies(spec.model)


def readout_titles(spec: PairSpec, outlook: Outlook) -> list[str]:
    """Return the panel's title, followed by its caption in several wordings, longest first."""
    if _shows_only_copies(spec):
        return ["Copies", f"{COPIES:,} of this pair, from t = 0", f"{COPIES:,} of this pair"]
    if outlook.distance and not outlook.copies and not spec.controls.eta and outlook.distance * spec.n < FEW_SITES:
        return ["Theory", "both ignore locking by chance", "chance can lock"]
    return ["Theory"]


def readouts(frame: Frame, spec: PairSpec, outlook: Outlook, width: int, height: int) -> Lines:
    roomy = height >= 11 and width >= WIDE
    measured = _lines([_measured(frame)], width, roomy)
    if _shows_only_copies(spec):
        lines: Lines = [*_copies(spec, outlook, width, roomy), [], [("This pair", "strong")], *measured]
        return lines + (_about_network(spec.model, width, roomy) if isinstance(spec.model, GivenNetwork) else [])

    theories = spec.theories
    if theories.annealed:
        lines = _annealed(frame, spec, outlook, width, roomy)
    else:
        lines = wrapped("The paper's model is undefined here.", width, "dim")
        if not is_measured_on_copies(spec.model):
            lines += _network_model(outlook, width, roomy)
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
