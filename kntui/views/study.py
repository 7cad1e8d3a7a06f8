"""The study screen's content."""

from dataclasses import dataclass, replace

import numpy as np

from kntui.charts.chart import Chart, Series
from kntui.charts.scale import Scale
from kntui.charts.text import draw
from kntui.errors import printable
from kntui.scenarios.scenario import Scenario
from kntui.studies.labels import label_of
from kntui.studies.registry import STUDIES
from kntui.studies.result import Result, Setting
from kntui.studies.steady import plotted_against
from kntui.text.lines import Line, Lines, wrapped
from kntui.text.look import Look
from kntui.text.numbers import format_number, with_error
from kntui.views.results import findings, parameter_summary

SMALL_PLOT = 9


@dataclass(frozen=True)
class Point:
    """The chosen point of a sweep, or the chosen curve of another study."""

    setting: Setting
    series: int
    index: int


def chosen_point(scenario: Scenario, series: int, index: int) -> Point:
    """Positions wrap around, so that the arrow keys never stick."""
    against = plotted_against(scenario) if STUDIES[scenario.study].has_points else None
    names = [name for name in scenario.varying if name != against]
    names.sort(key=lambda name: name == "q")  # the order of the charts' series
    sizes = [len(scenario.values(name)) for name in names]
    series %= int(np.prod(sizes))
    positions = np.unravel_index(series, sizes) if names else ()
    setting = {name: scenario.values(name)[int(i)] for name, i in zip(names, positions, strict=True)}
    if against:
        index %= len(scenario.values(against))
        setting[against] = sorted(scenario.values(against))[index]
    return Point(setting, series, index)


def point_line(result: Result, point: Point) -> Line:
    line: Line = [(label_of(point.setting), "key")]
    matches = np.ones(len(result), bool)
    for name in set(point.setting) & set(result.columns):
        matches &= result[name] == point.setting[name]
    if matches.sum() == 1:
        row = int(matches.argmax())
        if "D" in result.columns:
            line += [("  <D> ", "dim"), (with_error(result["D"][row], result["D_sem"][row]), "text")]
        for name, label in (("D_annealed", "annealed"), ("D_pair", "pair")):
            if name in result.columns:
                line += [(f"  {label} ", "dim"), (format_number(result[name][row]), "text")]
    return line


def rescaled(chart: Chart, scale: Scale) -> Chart:
    y_range = None if scale.log_y else chart.y_range
    return replace(chart, log_x=scale.log_x or chart.x_spans_decades, log_y=scale.log_y, y_range=y_range)


def with_cursor(chart: Chart, point: Point) -> Chart:
    measured = [series for series in chart.series if series.colour is not None]
    if point.series >= len(measured):
        return chart
    series = measured[point.series]
    return replace(chart, cursor=(series.x[point.index], series.y[point.index]))


def _bare(series: Series) -> Series:
    """The main plot's legend serves, and lines resolve four times finer than markers."""
    return replace(series, label="", stroke="line" if series.stroke == "points" else series.stroke)


def main_plot(chart: Chart, look: Look, width: int, height: int) -> Lines:
    return draw(chart, width, height, look.by_glyph)


def inset_plot(chart: Chart, look: Look, width: int, height: int) -> Lines:
    if height < SMALL_PLOT:
        chart = replace(chart, series=[_bare(series) for series in chart.series])
    return draw(chart, width, height, look.by_glyph)


def side_notes(result: Result, description: str, width: int) -> Lines:
    paragraphs = [findings(result, width)]
    paragraphs += [wrapped(note, width, "bad") for note in result.notes]
    paragraphs.append(wrapped(printable(description), width))
    if result.scenario:
        paragraphs.append(wrapped(parameter_summary(result.scenario), width, "dim"))
    lines: Lines = []
    for paragraph in filter(None, paragraphs):
        lines += [*paragraph, []]
    return lines[:-1]
