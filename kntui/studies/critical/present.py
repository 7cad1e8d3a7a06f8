"""The presenter of `critical`, which shows the decay of D, its local slope, the steady distance and the estimates."""

import math
from dataclasses import replace

import numpy as np

from kntui.charts.chart import Chart, Curves, Series, Stroke, slope_guide
from kntui.columns import COLUMNS
from kntui.results.cursors import Cursor
from kntui.results.presenter import Presenter
from kntui.results.result import Result
from kntui.results.settings import extremes, row_label
from kntui.scenarios.derived import pair_of
from kntui.scenarios.scenario import Scenario
from kntui.studies.critical.compute import ESTIMATES
from kntui.studies.critical.details import Searches
from kntui.text.lines import Lines, labelled
from kntui.text.numbers import format_number, with_error
from kntui.text.tables import table
from kntui_engine.analysis.critical.search import Status

CLASSES: list[tuple[str, float, Stroke]] = [("mean field", 1.0, "theory"), ("directed percolation", 0.159, "pair")]
"""The universality classes, each with its exponent delta and the stroke in which it is drawn."""
TABLE_WIDTH = 44
NOT_SAVED = "This result was saved without its curves. Compute it again to see them."
NO_CURVES = "There is no decay to plot: differences died out even at the weakest coupling."


def _local_slope(decay: Series) -> Series:
    """Return the local slope -d ln D / d ln t, taken over an octave of time so that it is smooth enough to read."""
    t = decay.x
    octave = min(4, max(len(t) // 4, 1))
    logs = np.log(np.where(decay.y > 0, decay.y, np.nan))
    slopes = (logs[:-octave] - logs[octave:]) / np.log(t[octave:] / t[:-octave])
    return replace(decay, x=np.sqrt(t[octave:] * t[:-octave]), y=slopes)


def _steady_distances(result: Result) -> list[Series]:
    series: list[Series] = []
    for row, search in enumerate(result.details_as(Searches).curves):
        if search.steady:
            label = row_label(result, row)
            series.append(Series(label, np.array(search.below_q_c), np.array(search.steady), "points", row))
            if len(result) == 1 and math.isfinite(beta := result["beta"][row]):
                series += slope_guide(series[0], round(beta, 2), 0)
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
    lines += [
        labelled(COLUMNS[name].heading if name in COLUMNS else name, value, width)
        for name, value in _values(result, 0).items()
    ]
    for column in ("q_c_annealed", "q_c_pair"):
        if row.get(column) is not None:
            lines.append(labelled(COLUMNS[column].heading, format_number(row[column]), width, "theory"))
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
        scenario = result.scenario
        q_c = float(result["q_c"][self._series_number(scenario)])
        found = {} if math.isnan(q_c) else {"q": round(q_c, 4)}
        return pair_of(scenario, self._setting(scenario) | found)


class CriticalPresenter(Presenter):
    gist = "At q_c, D falls as t^-delta: a straight line on log-log axes."
    cursor = CriticalCursor

    def charts(self, result: Result) -> list[Chart]:
        searches = result.details_as(Searches).curves
        decays: list[Series] = []
        for row, search in enumerate(searches):
            middle = len(search.decays) // 2
            for decay in search.decays if len(searches) == 1 else search.decays[middle : middle + 1]:
                label = row_label(result, row) or f"q={decay.q:.4f}"
                decays.append(Series(label, np.array(decay.t), np.array(decay.distance), number=max(row, len(decays))))
        slopes = [_local_slope(curve) for curve in decays]
        times = np.array([1.0, result["steps"].max()])
        for name, delta, stroke in CLASSES:
            slopes.append(Series(f"{name} {delta:g}", times, np.full(2, delta), stroke))
        if searches and not decays and Status.SEARCHING in result["status"]:
            # This blank series keeps empty axes on show until the first round has data.
            decays = [Series("", times, np.full(2, np.nan))]
        if not decays:
            return [Chart("D(t) near q_c", if_empty=NO_CURVES if searches else NOT_SAVED)]
        nearest = len(decays) // 2 if len(searches) == 1 else None  # A search's middle curve is the nearest to q_c.
        decay_chart = Curves("D(t) near q_c", "t", "D", series=decays, log_x=True, log_y=True, chosen=nearest)
        title = "Local slope -dlnD/dlnt"
        slope_chart = Curves(title, "t", "local slope", series=slopes, log_x=True, y_range=(0, 1.6), chosen=nearest)
        # The slopes are the best way to compare cases, so they are the main chart if there are several.
        charts: list[Chart] = [slope_chart, decay_chart] if len(searches) > 1 else [decay_chart, slope_chart]
        if steady := _steady_distances(result):
            charts.append(Curves("D* against q_c - q", "q_c-q", "D*", series=steady, log_x=True, log_y=True))
        return charts

    def sentence(self, result: Result) -> str:
        if not np.isfinite(result["delta"]).any():
            return ""
        if len(result) > 1:
            return f"The exponent delta {extremes(result, result['delta'])}"
        return (
            f"At q = {result['q_c'][0]:.4f}, D falls as t^-{result['delta'][0]:.2f}: a straight line on log-log axes."
        )

    def findings(self, result: Result, width: int) -> Lines:
        return _one_case(result, min(width, TABLE_WIDTH)) if len(result) == 1 else _several_cases(result, width)
