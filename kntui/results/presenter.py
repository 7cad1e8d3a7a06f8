"""The base class of all presenters, which also shows any study that has no presenter of its own."""

from pkgutil import resolve_name
from typing import ClassVar

from kntui.charts.chart import Chart, Series
from kntui.registry import STUDIES
from kntui.results.cursors import Cursor
from kntui.results.result import Result
from kntui.results.settings import label_of, series_names, split_rows
from kntui.scenarios.scenario import Scenario
from kntui.text.lines import Lines


class Presenter:
    """The charts, text and cursor that show a study's result. A presenter keeps no state of its own."""

    explanation: ClassVar[str] = ""
    """A few sentences on what the plot shows and what the numbers mean."""
    gist: ClassVar[str] = ""
    """The explanation in one line, which is shown when the cursor has nothing to say."""

    def leads_with_numbers(self, scenario: Scenario) -> bool:
        """Return True if the result is the findings rather than a curve, so that the findings get their room first."""
        return False

    def advice(self, result: Result) -> str:
        """Return the keys to press on the study screen if the main chart is empty."""
        return ""

    def cursor(self, scenario: Scenario) -> Cursor:
        return Cursor(scenario)

    def charts(self, result: Result) -> list[Chart]:
        """Return the main chart, followed by any insets. By default the second column is plotted against the first."""
        varying = [name for name in series_names(result.studied) if name in result.columns]
        x, y, *_ = (name for name in result if name not in varying)
        series: list[Series] = []
        for setting, rows in split_rows(result, varying):
            error = rows.get(f"{y}_sem")
            series.append(Series(label_of(setting), rows[x].astype(float), rows[y], "points", len(series), error))
        return [Chart(f"{y} against {x}", x, y, series)]

    def inset_count(self, scenario: Scenario) -> int:
        """Return how many charts can follow the main one. The screen is laid out before there is a result."""
        return 0

    def findings(self, result: Result, width: int) -> Lines:
        """Return the result's main numbers, each with its name."""
        return []


def presenter_of(scenario: Scenario) -> Presenter:
    """Return the presenter of the scenario's study.

    The history of a watched pair is shown by the presenter of `run`.
    """
    declaration = STUDIES["run" if scenario.study == "pair" else scenario.study]
    presenter: Presenter = resolve_name(declaration.presenter)()
    return presenter


def charts_of(result: Result) -> list[Chart]:
    return presenter_of(result.scenario).charts(result) if result.scenario else []
