"""The chosen point of a study: where it is, and its numbers."""

import math
from dataclasses import dataclass, replace

import numpy as np

from kntui.charts.chart import Chart, Series
from kntui.scenarios.scenario import Scenario
from kntui.studies.labels import label_of
from kntui.studies.registry import STUDIES
from kntui.studies.result import Result, Setting
from kntui.studies.steady import plotted_against
from kntui.studies.theories import theories_hold_in_row, theory_proviso
from kntui.text.lines import Line, length, shortened
from kntui.text.numbers import format_number, with_error

THEORY_NAMES = {"D_annealed": "annealed", "D_pair": "pair model", "D_network": "network model"}


@dataclass(frozen=True)
class Point:
    """The chosen point of a sweep or a run, or the chosen curve of another study."""

    setting: Setting
    series: int
    index: int
    t: int | None = None
    turn: int = 0
    """In a study whose points are rows, up and down make a second choice."""


def chosen_point(scenario: Scenario, series: int, index: int, rows: int = 1) -> Point:
    """Positions wrap around, so that the arrow keys never stick."""
    study = STUDIES[scenario.study]
    if study.has_rows:
        return Point({}, 0, index % max(rows, 1), turn=series)
    against = plotted_against(scenario) if study.has_points else None
    names = [name for name in scenario.varying if name != against]
    names.sort(key=lambda name: name == "q")  # the order of the charts' series
    sizes = [len(scenario.values(name)) for name in names]
    series %= math.prod(sizes)
    positions = np.unravel_index(series, sizes) if names else ()
    setting = {name: scenario.values(name)[int(i)] for name, i in zip(names, positions, strict=True)}
    if study.has_times:
        index %= scenario.steps + 1
        return Point(setting, series, index, t=index)
    if against:
        index %= len(scenario.values(against))
        setting[against] = sorted(scenario.values(against))[index]
    return Point(setting, series, index)


def _series_of(chart: Chart, point: Point) -> Series | None:
    return next((series for series in chart.series if series.colour == point.series), None)


def with_cursor(chart: Chart, point: Point) -> Chart:
    series = _series_of(chart, point)
    if series is None or point.index >= len(series.x):
        return chart
    return replace(chart, cursor=(series.x[point.index], series.y[point.index]))


def _predictions(result: Result, row: int, proviso: str = "") -> dict[str, str]:
    columns = [column for column in THEORY_NAMES if column in result.columns]
    if "D_network" in columns:  # the others do not apply
        columns = ["D_network"]
    return {THEORY_NAMES[column] + proviso: format_number(result[column][row]) for column in columns}


def _readings(result: Result, scenario: Scenario, row: int) -> dict[str, str]:
    """The row's numbers by name, the most important first."""
    if "D" not in result.columns:
        return _predictions(result, row, theory_proviso(scenario))
    if math.isnan(result["D"][row]):
        return {}
    readings = {"mean D": with_error(result["D"][row], result["D_sem"][row])}
    if theories_hold_in_row(result, row):
        if scenario.y == "gap":
            readings["gap"] = format_number(result["D_annealed"][row] - result["D"][row])
        readings |= _predictions(result, row)
    if "synchronized" in result.columns:
        readings["touched 0"] = f"{result['synchronized'][row]:.1%}"
    return readings


def point_line(result: Result, point: Point, width: int) -> Line:
    if result.scenario and STUDIES[result.scenario.study].has_rows and len(result):
        return [(shortened(STUDIES[result.scenario.study].row_in_words(result, point.index, point.turn), width), "key")]
    place = point.setting if point.t is None else point.setting | {"t": point.t}
    if result.scenario is None or not place:
        return []
    line: Line = [(label_of(place), "key")]
    matches = np.ones(len(result), bool)
    for name in set(place) & set(result.columns):
        matches &= result[name] == place[name]
    if matches.sum() != 1 or "D_annealed" not in result.columns:
        return line
    for name, value in _readings(result, result.scenario, int(matches.argmax())).items():
        reading: Line = [(f"  {name} ", "dim"), (value, "text")]
        if length(line + reading) <= width:
            line += reading
    return line
