"""The presenter of D(t), which is either the result of `run` or the exported history of a watched pair."""

from dataclasses import replace

import numpy as np

from kntui.charts.chart import Chart, Curves, Series, predictions, slope_guide
from kntui.charts.scale import Scale
from kntui.results.cursors import Cursor, TimeCursor
from kntui.results.presenter import Presenter
from kntui.results.result import Result
from kntui.results.settings import extremes, label_of, series_names, split_rows, titled
from kntui.scenarios.scenario import Scenario
from kntui.text.numbers import format_number, percent


class RunPresenter(Presenter):
    gist = "D is the share of sites at which A and B differ, averaged over all pairs."

    def cursor(self, scenario: Scenario) -> Cursor:
        return TimeCursor(scenario)

    def charts(self, result: Result) -> list[Chart]:
        scenario = result.studied
        curves = [
            (label_of(setting), rows["t"].astype(float), rows)
            for setting, rows in split_rows(result, series_names(scenario))
        ]
        measured = [
            Series(label, times, rows["D"], "line", number, rows["D_sem"])
            for number, (label, times, rows) in enumerate(curves)
        ]
        thin = predictions(list(curves))
        if scenario.scale == Scale.LOGLOG and scenario.guide is not None:
            thin += slope_guide(measured[len(measured) // 2], scenario.guide, 1 / 30)
        return [Curves(titled("D against t", series_names(scenario)), "t", "D", series=measured + thin, whole_x=True)]

    def sentence(self, result: Result) -> str:
        last = replace(result, columns={name: result[name][result["t"] == result["t"].max()] for name in result})
        if not result["D"].any() or np.isnan(last["D"]).all():
            return ""
        opening = f"At t = {last['t'][0]:,}, D"
        if len(last) > 1:
            return f"{opening} {extremes(last, last['D'])}"
        share = last.columns.get("synchronized", [0])[0]
        equal = f", and {percent(share)} of the pairs are synchronized" if 0 < share < 1 else ""
        return f"{opening} is {format_number(last['D'][0], 3)}{equal}."
