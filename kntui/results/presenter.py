"""The base class of all presenters, which also shows any study that has no presenter of its own."""

from dataclasses import replace
from pkgutil import resolve_name
from typing import ClassVar

from kntui.charts.chart import Chart, Curves, PhaseMap, Series
from kntui.charts.scale import Scale
from kntui.errors import printable
from kntui.registry import STUDIES
from kntui.results.cursors import Cursor
from kntui.results.result import Result
from kntui.results.settings import label_of, series_names, split_rows
from kntui.scenarios.scenario import Scenario
from kntui.text.lines import Lines


class Presenter:
    """The charts, text and cursor that show a study's result. A presenter keeps no state of its own."""

    gist: ClassVar[str] = ""
    """A line that says what is plotted. It stands under the plot until there is a result to describe."""
    cursor: ClassVar[type[Cursor]] = Cursor

    def charts(self, result: Result) -> list[Chart]:
        """Return the main chart, followed by any insets. By default the second column is plotted against the first."""
        varying = [name for name in series_names(result.scenario) if name in result.columns]
        x, y, *_ = (name for name in result if name not in varying)
        series: list[Series] = []
        for setting, rows in split_rows(result, varying):
            error = rows.get(f"{y}_sem")
            series.append(Series(label_of(setting), rows[x].astype(float), rows[y], "points", len(series), error))
        return [Curves(f"{y} against {x}", x, y, series=series)]

    def sentence(self, result: Result) -> str:
        """Return one sentence on what a finished result shows, or "" if its numbers say nothing worth a sentence."""
        return ""

    def findings(self, result: Result, width: int) -> Lines:
        """Return the result's main numbers, each with its name, if they matter more than its curves."""
        return []


def presenter_of(scenario: Scenario) -> Presenter:
    """Return the presenter of the scenario's study.

    The history of a watched pair is shown by the presenter of `run`.
    """
    declaration = STUDIES["run" if scenario.study == "pair" else scenario.study]
    presenter: Presenter = resolve_name(declaration.presenter)()
    return presenter


def with_scale(chart: Chart, scale: Scale) -> Chart:
    """Return the chart with the axes that the user has asked for, as far as its values allow."""
    if isinstance(chart, PhaseMap):
        return replace(chart, log_x=scale.log_x and chart.x[0] > 0, log_y=scale.log_y and chart.y[0] > 0)
    return replace(chart, log_x=scale.log_x, log_y=scale.log_y) if isinstance(chart, Curves) else chart


def charts_of(result: Result) -> list[Chart]:
    """Return the main chart and its insets, or all the maps of a result."""
    charts = presenter_of(result.scenario).charts(result.as_shown)
    if "scale" not in result.scenario.given:
        return charts
    scale = Scale(result.scenario.scale)
    return [
        with_scale(chart, scale) if chart is charts[0] or isinstance(chart, PhaseMap) else chart for chart in charts
    ]


def sentence_on(result: Result) -> str:
    """Return the sentence under a finished result's plot. If the numbers give none, the first note says why."""
    presenter = presenter_of(result.scenario)
    return printable(result.unfinished or presenter.sentence(result) or next(iter(result.notes), presenter.gist))
