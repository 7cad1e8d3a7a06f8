"""The panel that sets the watched pair's measured D beside a theory, or beside copies of the pair.

The readouts come in blocks, the most important first. The panel shows as many whole blocks as it has room for.
"""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from kntui.app.pair.frame import Frame
from kntui.charts.chart import Chart, Series
from kntui.charts.drawing import draw
from kntui.text.lines import Line, Lines, Role, labelled, wrapped
from kntui.text.numbers import format_number, percent, with_error
from kntui_engine.analysis.outlook import COPIES, LAST_STEP, Outlook, is_measured_on_copies
from kntui_engine.arrays import Floats
from kntui_engine.models.given import GivenNetwork
from kntui_engine.spec import PairSpec
from kntui_engine.theory.theories import Theory

COUPLINGS = np.linspace(0, 1, 41)
LOWEST_CURVE = 8
"""The plot of D* against q needs this many lines."""
PENDING = "wait"
ANNEALED = "Annealed means as if wires and rules were drawn anew at every step."
PAIR_MODEL = "The pair model is exact for an infinite network with random wiring."
ROOM_FOR_LONG_NAMES = 26


def _row(names: list[str], value: float | str | None, width: int, role: Role = "text") -> Line:
    """Return a readout under the first of its names that fits."""
    if value == math.inf:
        value = "infinite"
    elif value is None:
        value = "none"
    text = value if isinstance(value, str) else format_number(value, 3)
    name = next((name for name in names if len(name) + len(text) < width), names[-1])
    return labelled(name, text, width, role)


def _measured(frame: Frame, width: int) -> Line:
    return _row(["this pair's mean D", "pair's mean D", "mean D"], frame.recent_mean()[1], width, "accent")


def _network_model(outlook: Outlook, width: int) -> Lines:
    if outlook.why_unavailable:
        return []
    is_pending = outlook.distance is None
    q_c = PENDING if is_pending and not outlook.q_c else outlook.q_c
    distance = PENDING if is_pending else outlook.distance
    owner = "this network's" if width >= ROOM_FOR_LONG_NAMES else "network's"
    return [
        _row([f"{owner} q_c", "own q_c"], q_c, width, "pair"),
        _row([f"{owner} D*", "own D*"], distance, width, "pair"),
    ]


def _share_that_locks(spec: PairSpec, outlook: Outlook, width: int, subject: str = "") -> Line:
    """With noise the copies can part again, so they are said to meet and not to lock."""
    verb = "meet" if spec.is_noisy else "lock"
    names = [f"{subject}{verb} by t={LAST_STEP:,}", f"{subject}{verb}", verb]
    return _row(names, percent(outlook.copies.locked) if outlook.copies else PENDING, width, "pair")


def _theory_blocks(frame: Frame, spec: PairSpec, outlook: Outlook, width: int) -> list[Lines]:
    theories, theory = spec.theories, spec.quoted_theory
    main = [_measured(frame, width)]
    if theory:
        q_c = _row(["critical q_c", "q_c"], theory.q_c, width)
        main = [q_c, _row(["predicted D*", "D*"], theory.fixed_point, width), *main]

    others: Lines = []
    if theories.pair_model and theories.annealed:
        others.append(_row(["paper's q_c"], theories.q_c, width, "dim"))
        others.append(_row(["paper's D*"], theories.distance, width, "dim"))
    if not is_measured_on_copies(spec.model):
        others += _network_model(outlook, width)
    elif not outlook.why_unavailable:
        others.append(_share_that_locks(spec, outlook, width, "copies "))

    details: Lines = []
    if theories.annealed and not theories.pair_model:
        details.append(_row(["phase"], theories.phase, width))
        details.append(_row(["relaxation time", "relaxation"], theories.relaxation_time, width))
    meaning = wrapped(PAIR_MODEL if theories.pair_model else ANNEALED, width, "dim") if theory else []
    # A pair that is far from the average network, or from the paper's theory, needs the second opinion most.
    if _disagree(spec, outlook):
        return [main, others[:2], meaning, others[2:], details]
    return [main, meaning, others, details]


def _disagree(spec: PairSpec, outlook: Outlook) -> bool:
    """Return True if the annealed D* is not the only one that matters for this pair."""
    if spec.theories.pair_model:
        return True
    annealed = spec.theories.distance
    if annealed is None or outlook.distance is None or outlook.copies:
        return False
    return not math.isclose(annealed, outlook.distance, rel_tol=0.1, abs_tol=0.005)


def _fates_of_copies(spec: PairSpec, outlook: Outlook, width: int) -> Lines:
    if outlook.why_unavailable:
        return wrapped(f"No copies were run, since {outlook.why_unavailable}.", width, "dim")
    time = distance = PENDING
    distance_name = "steady D"
    if copies := outlook.copies:
        time = f">{LAST_STEP:,}" if copies.median_time is None else f"{copies.median_time:,}"
        is_unseen = spec.is_noisy and copies.distance == 0
        distance = "tiny" if is_unseen else with_error(copies.distance, copies.distance_error)
        distance_name = "steady D" if copies.is_steady else "late D"
    lines = [_share_that_locks(spec, outlook, width), _row(["median time", "median"], time, width, "pair")]
    if len(distance_name) + len(distance) < width:
        return [*lines, labelled(distance_name, distance, width, "pair")]
    value, _, error = distance.partition(" ")
    return [*lines, _row([distance_name, "D"], value, width, "pair"), labelled("", error, width, "pair")]


def _copies_blocks(frame: Frame, spec: PairSpec, outlook: Outlook, width: int) -> list[Lines]:
    meaning = f"These are {COPIES:,} reruns of this pair from t = 0, each with its own random numbers."
    if not spec.controls.involve_chance:
        meaning = "Nothing is random at these settings, so every rerun of this pair from t = 0 is the same."
    network: Lines = []
    if isinstance(model := spec.model, GivenNetwork):
        coupled = "all" if model.coupled is None else f"{len(model.coupled):,} of"
        network.append(_row(["coupled sites", "coupled"], f"{coupled} {model.n:,}", width))
        if model.free_inputs:
            network.append(_row(["free inputs"], f"{len(model.free_inputs):,}", width))
    explanation = [] if outlook.why_unavailable else wrapped(meaning, width, "dim")
    return [_fates_of_copies(spec, outlook, width), [_measured(frame, width)], explanation, network]


@lru_cache(maxsize=8)
def _fixed_points(uncoupled: Theory) -> Floats:
    theories = (replace(uncoupled, controls=uncoupled.controls.with_q(q)) for q in COUPLINGS.tolist())
    return np.array([theory.fixed_point for theory in theories], float)


@lru_cache(maxsize=8)
def steady_curve(theory: Theory, width: int, height: int) -> Lines:
    """Plot the predicted steady distance D* against q, with a dot at the current q."""
    if theory.fixed_point is None:
        return []
    curve = _fixed_points(replace(theory, controls=theory.controls.with_q(0)))
    now = Series("this q", np.array([theory.controls.q]), np.array([theory.fixed_point]), "points", 0)
    return draw(Chart("", "q", "", [Series("predicted D*", COUPLINGS, curve, "line", 1), now]), width, height)


def shows_copies(spec: PairSpec) -> bool:
    return spec.quoted_theory is None and is_measured_on_copies(spec.model)


def readout_title(spec: PairSpec, width: int) -> str:
    if shows_copies(spec):
        return "Copies of this pair" if width >= 24 else "Pair's copies" if width >= 18 else "Copies"
    if spec.quoted_theory and spec.theories.pair_model:
        return "Pair model"
    return "Annealed theory" if spec.quoted_theory and width >= 19 else "Theory"


def readouts(frame: Frame, spec: PairSpec, outlook: Outlook, width: int, height: int) -> Lines:
    # A maximized panel would set a name and its value too far apart.
    text_width = min(width, 44)
    make_blocks = _copies_blocks if shows_copies(spec) else _theory_blocks
    first, *others = filter(None, make_blocks(frame, spec, outlook, text_width))
    blocks = [first]
    for block in others:
        if sum(map(len, blocks)) + len(block) <= height:
            blocks.append(block)

    spare_lines = height - sum(map(len, blocks))
    lines = list(first)
    for number, block in enumerate(blocks[1:]):
        lines += [[], *block] if number < spare_lines else block
    room = height - len(lines) - 1
    if spec.quoted_theory and room >= LOWEST_CURVE:
        lines += [[], *steady_curve(spec.quoted_theory, width, room)]
    return lines
