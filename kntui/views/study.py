"""The study screen's content. Importing this module loads all that it needs to be drawn."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kntui.charts.chart import Chart, axes_of
from kntui.charts.text import draw
from kntui.errors import printable
from kntui.scenarios.scenario import Scenario
from kntui.studies.steady import plotted_against
from kntui.studies.study import label_of
from kntui.studies.table import Table
from kntui.text.lines import Line, Lines, wrapped
from kntui.text.look import Look
from kntui.text.numbers import format_number, with_error
from kntui.views.results import findings, parameter_summary

SMALL_PLOT = 9


@dataclass(frozen=True)
class Point:
    """The chosen point of a sweep, or the chosen curve of another study."""

    values: dict[str, Any]
    series: int
    index: int


def chosen_point(scenario: Scenario, series: int, index: int) -> Point:
    """Positions wrap around, so that the arrow keys never stick."""
    steady = scenario.study in ("sweep", "theory")
    against = [plotted_against(scenario)] if steady else []
    names = [name for name in scenario.varying if name not in against]
    names.sort(key=lambda name: name == "q")  # the order of the charts' series
    sizes = [len(scenario.values(name)) for name in names]
    series %= int(np.prod(sizes))
    positions = np.unravel_index(series, sizes) if names else ()
    values = {name: scenario.values(name)[int(i)] for name, i in zip(names, positions, strict=True)}
    for name in against:
        index %= len(scenario.values(name))
        values[name] = sorted(scenario.values(name))[index]
    return Point(values, series, index)


def point_line(table: Table, point: Point) -> Line:
    line = [(label_of(point.values), "key")]
    matches = np.ones(len(table), bool)
    for name in set(point.values) & set(table.columns):
        matches &= table[name] == point.values[name]
    if matches.sum() == 1:
        row = int(matches.argmax())
        if "D" in table.columns:
            line += [("  <D> ", "dim"), (with_error(table["D"][row], table["D_sem"][row]), "text")]
        for name, label in (("D_annealed", "annealed"), ("D_pair", "pair")):
            if name in table.columns:
                line += [(f"  {label} ", "dim"), (format_number(table[name][row]), "text")]
    return line


def study_plot(
    chart: Chart, scale: str | None, point: Point | None, width: int, height: int, look: Look, inset: bool
) -> Lines:
    """`scale` overrides the study's own axes."""
    if scale:
        log_x, log_y = axes_of(scale)
        chart = replace(
            chart, log_x=log_x or chart.x_label == "N", log_y=log_y, y_range=None if log_y else chart.y_range
        )
    if inset and height < SMALL_PLOT:  # the main plot's legend serves, and lines resolve four times finer than markers
        bare = [replace(s, label="", stroke="line" if s.stroke == "points" else s.stroke) for s in chart.series]
        chart = replace(chart, series=bare)
    measured = [series for series in chart.series if series.colour is not None]
    if point and point.series < len(measured):
        series = measured[point.series]
        chart = replace(chart, cursor=(series.x[point.index], series.y[point.index]))
    return draw(chart, width, height, look.by_glyph)


def side_notes(table: Table, description: str, width: int) -> Lines:
    paragraphs = [findings(table, width), *(wrapped(note, width, "bad") for note in table.notes)]
    paragraphs.append(wrapped(printable(description), width))
    if table.scenario:
        paragraphs.append(wrapped(parameter_summary(table.scenario), width, "dim"))
    return [line for paragraph in paragraphs if paragraph for line in (*paragraph, [])][:-1]
