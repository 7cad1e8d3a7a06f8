"""The base class of all presenters, which also shows any study that has no presenter of its own."""

from enum import Enum, auto
from pkgutil import resolve_name
from typing import ClassVar

import numpy as np

from kntui.charts.chart import Chart, Series
from kntui.presenters.cursors import Cursor
from kntui.registry import STUDIES
from kntui.scenarios.scenario import Scenario
from kntui.studies.result import Result
from kntui.studies.settings import label_of, series_names, split_rows
from kntui.text.lines import Lines


class Emphasis(Enum):
    """The part of a result that keeps its room on a small screen."""

    PLOT = auto()
    PLOT_AND_INSET = auto()
    FINDINGS = auto()
    """The findings say all that the rows do, so they replace the table."""


class Presenter:
    """A presenter has no state. All that it shows comes from the result that it is given."""

    explanation: ClassVar[str] = ""
    """A few sentences on what the plot shows and what the numbers mean."""
    gist: ClassVar[str] = ""
    """The explanation in one line, which is shown when the cursor has nothing to say."""
    emphasis: ClassVar[Emphasis] = Emphasis.PLOT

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

    def missing_inset(self, done: bool) -> tuple[str, str]:
        """Return the title and the text of a panel whose inset `charts` did not give."""
        return "", ""

    def findings(self, result: Result, width: int) -> Lines:
        """Return the result's main numbers, each with its name."""
        return []

    def summary_rows(self, result: Result, count: int) -> list[int]:
        """Choose at most `count` rows for a short table."""
        return evenly_spread(list(range(len(result))), count)


def evenly_spread(rows: list[int], count: int) -> list[int]:
    positions = np.linspace(0, len(rows) - 1, count).round().astype(int)
    return sorted({rows[position] for position in positions})


def presenter_of(scenario: Scenario) -> Presenter:
    """The history of a watched pair belongs to no study, and is shown like a run."""
    declaration = STUDIES["run" if scenario.study == "pair" else scenario.study]
    presenter: Presenter = resolve_name(declaration.presenter)()
    return presenter


def charts_of(result: Result) -> list[Chart]:
    return presenter_of(result.scenario).charts(result) if result.scenario else []
