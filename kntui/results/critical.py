"""The presenter of `critical`, which shows the decay of D, its local slope, the steady distance and the estimates."""

import math
from dataclasses import replace

import numpy as np

from kntui.charts.chart import Chart, Series, Stroke, slope_guide
from kntui.results.cursors import Cursor
from kntui.results.presenter import Presenter
from kntui.scenarios.scenario import Scenario
from kntui.studies.critical import ESTIMATES, SearchCurves
from kntui.studies.follow_ups import pair_of
from kntui.studies.result import Result
from kntui.studies.settings import row_label
from kntui.text.lines import Lines, labelled
from kntui.text.numbers import format_number, with_error
from kntui.text.tables import table
from kntui_engine.analysis.critical.exponents import steady_distance
from kntui_engine.analysis.critical.search import Status

CLASSES: list[tuple[str, float, Stroke]] = [("mean field", 1.0, "theory"), ("directed percolation", 0.159, "pair")]
"""The universality classes, each with its exponent delta and the stroke in which it is drawn."""
CURVES_OF_A_ROUND = 5
NAMES = {"q_c": "critical q_c", "delta": "decay exponent delta", "beta": "steady exponent beta"}
TABLE_WIDTH = 44
THEORIES = {"q_c_annealed": "annealed q_c", "q_c_pair": "pair model q_c"}
NO_CURVES = "There is no decay to plot: differences died out even at the weakest coupling."


def _charts(searches: list[SearchCurves]) -> list[Chart]:
    decays: list[Series] = []
    for number, search in enumerate(searches):
        curves = _decays(search, alone=len(searches) == 1)
        decays += [replace(curve, colour=number + offset) for offset, curve in enumerate(curves)]
    slopes = [_local_slope(curve) for curve in decays]
    times = np.array([1.0, max(search.steps for search in searches)])
    for name, delta, stroke in CLASSES:
        slopes.append(Series(f"{name} {delta:g}", times, np.full(2, delta), stroke))
    if not decays and any(search.finding.status is Status.SEARCHING for search in searches):
        # This blank series keeps empty axes on show until the first round has data.
        decays = [Series("", times, np.full(2, np.nan))]
    nearest = len(decays) // 2 if len(searches) == 1 else None  # The middle curve of a search is the nearest to q_c.
    charts = [
        Chart("D(t) near q_c", "t", "D", decays, log_x=True, log_y=True, chosen=nearest, if_empty=NO_CURVES),
        Chart("Local slope -dlnD/dlnt", "t", "local slope", slopes, log_x=True, y_range=(0.0, 1.6), chosen=nearest),
    ]
    # The slopes become the main chart, because they are the best way to compare cases.
    if len(searches) > 1 and decays:
        charts.reverse()
    if steady := _steady_distances(searches):
        charts.append(Chart("D* against q_c - q", "q_c-q", "D*", steady, log_x=True, log_y=True))
    return charts


def _decays(search: SearchCurves, alone: bool) -> list[Series]:
    """Return the curve D(t) at q_c. If the search is alone in the chart, add curves for q on either side of q_c."""
    if search.decay is None:
        return []
    curves = search.decay
    finding = search.finding
    centre = finding.q_c.value if finding.q_c else float(curves.q.mean())
    if not alone:
        named = [(search.label, curves.at(centre))]
    elif finding.q_c:
        levels = [(curves.q[0], curves.distance[0]), (centre, curves.at(centre)), (curves.q[-1], curves.distance[-1])]
        named = [(f"q={q:.4f}", distance) for q, distance in levels]
    else:
        spread = np.linspace(0, len(curves.q) - 1, CURVES_OF_A_ROUND).round().astype(int)
        named = [(f"q={curves.q[level]:.4f}", curves.distance[level]) for level in spread]
    end = finding.bracket.end if finding.q_c and finding.bracket else np.inf
    unspoiled = curves.t <= end  # The finite size of the network distorts the decay at later times.
    return [Series(name, curves.t[unspoiled], distance[unspoiled]) for name, distance in named]


def _local_slope(decay: Series) -> Series:
    """Return the local slope -d ln D / d ln t, taken over an octave of time so that it is smooth enough to read."""
    t = decay.x
    octave = min(4, max(len(t) // 4, 1))
    logs = np.log(np.where(decay.y > 0, decay.y, np.nan))
    slopes = (logs[:-octave] - logs[octave:]) / np.log(t[octave:] / t[:-octave])
    return replace(decay, x=np.sqrt(t[octave:] * t[:-octave]), y=slopes)


def _steady_distances(searches: list[SearchCurves]) -> list[Series]:
    series: list[Series] = []
    for number, search in enumerate(searches):
        if search.steady and search.finding.q_c:
            curves = search.steady
            below = search.finding.q_c.value - curves.q
            series.append(Series(search.label or "simulation", below, steady_distance(curves), "points", number))
            if search.finding.beta and len(searches) == 1:
                series += slope_guide(series[0], round(search.finding.beta.value, 2), 0)
    return series


def _values(result: Result, row: int) -> dict[str, str]:
    """Return the estimates by name, or the range of q that the search has reached if there is no estimate."""
    if math.isfinite(result["q_c"][row]):
        return {name: with_error(result[name][row], result[error][row]) for name, error in ESTIMATES.items()}
    if math.isnan(result["q_low"][row]):
        return {}
    name = "q_c within" if result["status"][row] == Status.SEARCHING else "gave up at"
    return {name: f"{result['q_low'][row]:.4f} to {result['q_high'][row]:.4f}"}


def _one_case(result: Result, width: int) -> Lines:
    row = next(result.rows())
    lines = [labelled("status", row["status"], width, "strong")]
    lines += [labelled(NAMES.get(name, name), value, width) for name, value in _values(result, 0).items()]
    for column, name in THEORIES.items():
        if row.get(column) is not None:
            lines.append(labelled(name, format_number(row[column]), width, "theory"))
    lines.append(labelled("sites N, steps", f"{row['n']:,}, {row['steps']:,}", width))
    return lines


def _several_cases(result: Result, width: int) -> Lines:
    """Return a line for each case, with the estimates in columns. Until then, q_c is the range reached so far."""
    rows: list[Lines] = [[[(heading, "dim")] for heading in ("", *ESTIMATES, "status")]]
    for row in range(len(result)):
        values = _values(result, row)
        estimates = [*values.values(), "", "", ""][: len(ESTIMATES)]
        status = str(result["status"][row])
        cells: Lines = [[(text, "text")] for text in (*estimates, status)]
        rows.append([[(row_label(result, row), "strong")], *cells])
    return table(rows, "<" * len(rows[0]), width)


class CriticalCursor(Cursor):
    """A cursor that chooses one case. Its pair runs at the q_c that was found for that case."""

    def pair(self, result: Result) -> Scenario:
        scenario = result.studied
        q_c = float(result["q_c"][self._series_number(scenario)])
        found = {} if math.isnan(q_c) else {"q": round(q_c, 4)}
        return pair_of(scenario, self._setting(scenario) | found)


class CriticalPresenter(Presenter):
    explanation = (
        "Below the critical coupling q_c, D levels off at D* ~ (q_c - q)^beta; above it, D collapses. "
        "At q_c it falls as t^-delta: a straight line on log-log axes, of slope -delta. Each round closes in on it."
    )
    gist = "At q_c, D falls as t^-delta: a straight line on log-log axes"

    def leads_with_numbers(self, scenario: Scenario) -> bool:
        return True

    def cursor(self, scenario: Scenario) -> Cursor:
        return CriticalCursor(scenario)

    def inset_count(self, scenario: Scenario) -> int:
        return 2

    def charts(self, result: Result) -> list[Chart]:
        return _charts(result.details)

    def findings(self, result: Result, width: int) -> Lines:
        return _one_case(result, min(width, TABLE_WIDTH)) if len(result) == 1 else _several_cases(result, width)
