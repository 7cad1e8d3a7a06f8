"""The presenter of D(t), which is either the result of `run` or the exported history of a watched pair."""

import numpy as np

from kntui.charts.chart import Chart, Curves, Series, predictions, slope_guide
from kntui.charts.scale import Scale
from kntui.results.cursors import TimeCursor
from kntui.results.presenter import Presenter
from kntui.results.result import Result
from kntui.results.settings import extremes, label_of, series_names, split_rows, titled
from kntui.text.numbers import format_number, percent
from kntui_engine.arrays import Arrays, Floats

ERRORS = {"D": "D_sem", "survival": "synchronized_sem"}


def _plotted(result: Result) -> str:
    return "survival" if result.scenario.y == "survival" and "synchronized_sem" in result else "D"


def _values(columns: Arrays, quantity: str) -> Floats:
    return columns["D"] if quantity == "D" else 1 - columns["synchronized"]


class RunPresenter(Presenter):
    gist = "D is the share of sites at which A and B differ. The coupling begins at t = 0."
    cursor = TimeCursor

    def charts(self, result: Result) -> list[Chart]:
        scenario, symbol = result.scenario, _plotted(result)
        curves = [
            (label_of(setting), rows["t"].astype(float), rows)
            for setting, rows in split_rows(result, series_names(scenario))
        ]
        measured = [
            Series(label, times, _values(rows, symbol), "line", number, rows[ERRORS[symbol]])
            for number, (label, times, rows) in enumerate(curves)
        ]
        thin = predictions(list(curves)) if symbol == "D" else []
        if scenario.scale == Scale.LOGLOG and scenario.guide is not None:
            thin += slope_guide(measured[len(measured) // 2], scenario.guide, 1 / 30)
        title = titled(f"{symbol} against t", series_names(scenario))
        return [Curves(title, "t", symbol, series=measured + thin, whole_x=True)]

    def sentence(self, result: Result) -> str:
        last = result.where(result["t"] == result["t"].max())
        if not result["D"].any() or np.isnan(last["D"]).all():
            return ""
        symbol = _plotted(result)
        opening, values = f"At t = {last['t'][0]:,}, {symbol}", _values(last.columns, symbol)
        if len(last) > 1:
            return f"{opening} {extremes(last, values)}"
        share = last.columns.get("synchronized", [0])[0] * (symbol == "D")
        equal = f", and {percent(share)} of the pairs are synchronized" if 0 < share < 1 else ""
        return f"{opening} is {format_number(values[0], 3)}{equal}."
