"""The presenter of D(t), which is either the result of `run` or the exported history of a watched pair."""

import numpy as np

from kntui.charts.chart import Chart, Series, add_predictions, slope_guide
from kntui.charts.scale import Scale
from kntui.results.cursors import Cursor, TimeCursor
from kntui.results.presenter import Presenter
from kntui.results.result import Result
from kntui.results.settings import (
    label_of,
    series_names,
    split_rows,
    theory_proviso,
)
from kntui.scenarios.scenario import Scenario


def _history_series(result: Result) -> list[Series]:
    times = result["t"].astype(float)
    series = [Series("simulation", times, result["D"], colour=0)]
    add_predictions(series, times, result.columns)
    return series


def _averaged_series(result: Result) -> list[Series]:
    scenario = result.studied
    times = np.arange(scenario.steps + 1.0)
    proviso = theory_proviso(scenario)
    measured: list[Series] = []
    overlays: list[Series] = []
    for setting, curve in split_rows(result, series_names(scenario)):
        label = label_of(setting) or "simulation"
        measured.append(Series(label, times, curve["D"], colour=len(measured), error=curve["D_sem"]))
        add_predictions(overlays, times, curve, proviso)
    if Scale(scenario.scale).log_x and scenario.guide is not None:
        overlays += slope_guide(measured[len(measured) // 2], scenario.guide, 1 / 30)
    return measured + overlays


class RunPresenter(Presenter):
    explanation = "D is the share of sites at which A and B differ, averaged over all pairs."

    def cursor(self, scenario: Scenario) -> Cursor:
        return TimeCursor(scenario)

    def charts(self, result: Result) -> list[Chart]:
        scenario = result.studied
        is_history = scenario.study == "pair" or scenario.changes
        series = _history_series(result) if is_history else _averaged_series(result)
        scale = Scale(scenario.scale)
        return [Chart("D(t)", "t", "D", series, scale.log_x, scale.log_y, whole_x=True)]
