"""A cursor is the place in a study's result that the user has chosen with the arrow keys or the mouse.

The cursor marks that place in the chart, describes it in one line, and gives the pair that the enter key opens.
Positions other than the time wrap around at the ends, so that the arrow keys never stick.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace

import numpy as np

from kntui.charts.chart import Chart, Curves
from kntui.columns import COLUMNS, PREDICTED_DISTANCES
from kntui.results.result import Result, Setting
from kntui.results.settings import (
    label_of,
    plotted_against,
    series_names,
)
from kntui.scenarios.derived import pair_of
from kntui.scenarios.scenario import Scenario
from kntui.text.lines import Line, Lines, length
from kntui.text.numbers import format_number, percent, with_error


class Cursor:
    """The simplest cursor, which chooses a whole series and no point on it."""

    across = ""
    """The word for the keys left and right. It is empty if they do nothing."""

    def __init__(self, scenario: Scenario) -> None:
        self.series = 0
        self.index = 0
        self.up_and_down = "series" if scenario.varying else ""
        """The word for the keys up and down."""

    def move(self, result: Result, series: int, index: int) -> None:
        self.series += series
        self.index += index

    def start_at(self, scenario: Scenario, pair: Scenario) -> None:
        """Choose the place of the watched pair from which the study was started."""

    def scroll(self, result: Result, pages: int) -> None:
        """Answer the keys page up and page down."""

    def other_view(self) -> str:
        """Return the name of the view to which `switch_view` leads, or "" if there is only one view."""
        return ""

    def switch_view(self) -> None: ...

    def click(self, result: Result, x: float, y: float) -> None:
        """Choose what `clicked` has found."""
        self.series = int(y)

    def marked(self, charts: list[Chart], result: Result) -> list[Chart]:
        """Return the charts to show, with the chosen place marked on the curves."""
        if not (self.up_and_down or self.across):
            return charts
        chosen, place = self._series_number(result.scenario), self._place(result.scenario)
        return [replace(each, chosen=chosen, cursor=place) if isinstance(each, Curves) else each for each in charts]

    def _place(self, scenario: Scenario) -> float | None:
        return None

    def line(self, result: Result, width: int) -> Line:
        """Return one line that describes the chosen place."""
        setting = self._setting(result.scenario)
        return [(label_of(setting), "key")] if setting else []

    def pair(self, result: Result) -> Scenario:
        """Return the scenario of the pair to watch at the chosen place."""
        return pair_of(result.scenario, self._setting(result.scenario))

    def _series_names(self, scenario: Scenario) -> list[str]:
        return series_names(scenario)

    def _series_number(self, scenario: Scenario) -> int:
        return self.series % math.prod(len(scenario.values(name)) for name in self._series_names(scenario))

    def _setting(self, scenario: Scenario) -> Setting:
        names = self._series_names(scenario)
        sizes = [len(scenario.values(name)) for name in names]
        positions = np.unravel_index(self._series_number(scenario), sizes) if names else ()
        return {name: scenario.values(name)[int(i)] for name, i in zip(names, positions, strict=True)}


class PointCursor(Cursor):
    """A cursor that chooses one point of a sweep. It starts at the middle point."""

    across = "point"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.index = len(scenario.values(plotted_against(scenario))) // 2
        self.up_and_down = "series" if len(scenario.varying) > 1 else ""

    def click(self, result: Result, x: float, y: float) -> None:
        self.series = int(y)
        self.go_to(result.scenario, {plotted_against(result.scenario): x})

    def go_to(self, scenario: Scenario, place: Setting) -> None:
        """Choose the values that are nearest to those of `place`, and keep the chosen value of any other list."""
        setting, against = self._setting(scenario) | place, plotted_against(scenario)
        self.index = int(np.abs(np.sort(scenario.values(against)) - setting[against]).argmin())
        self.series = 0
        for name in self._series_names(scenario):
            values = np.array(scenario.values(name))
            nearest = (values != setting[name] if name == "degrees" else np.abs(values - setting[name])).argmin()
            self.series = self.series * len(values) + int(nearest)

    def _place(self, scenario: Scenario) -> float:
        values = sorted(scenario.values(plotted_against(scenario)))
        return values[self.index % len(values)]

    def line(self, result: Result, width: int) -> Line:
        return _readout(result, self._setting(result.scenario), width)

    def _series_names(self, scenario: Scenario) -> list[str]:
        return [name for name in series_names(scenario) if name != plotted_against(scenario)]

    def _setting(self, scenario: Scenario) -> Setting:
        return super()._setting(scenario) | {plotted_against(scenario): self._place(scenario)}


class TimeCursor(Cursor):
    """A cursor that chooses one step of a run. It starts at the last step."""

    across = "point"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.index = self._last_step = scenario.steps

    def move(self, result: Result, series: int, index: int) -> None:
        stride = max(self.index // 10, 1)  # The stride grows with t, because a run may have a million steps.
        super().move(result, series, index * stride)
        self.index = min(max(self.index, 0), self._last_step)

    def click(self, result: Result, x: float, y: float) -> None:
        self.series, self.index = int(y), int(x)

    def _place(self, scenario: Scenario) -> float:
        return self.index

    def line(self, result: Result, width: int) -> Line:
        return _readout(result, self._setting(result.scenario) | {"t": self.index}, width)


@dataclass(frozen=True)
class Sheet:
    """The part of a table that fits in a given size."""

    title: str
    lines: Lines = field(default_factory=list)
    part: str = ""
    """The words that say which part is in sight. They are empty if all of the table is."""
    has_more_rows: bool = False
    if_empty: str = ""
    """The sentence to show if there are no lines."""


class TableCursor(Cursor, ABC):
    """A cursor in a result that is shown as a table, in place of a plot. The table scrolls with the cursor."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self._rows = range(0)

    @abstractmethod
    def sheet(self, result: Result, width: int, height: int) -> Sheet: ...

    def scroll(self, result: Result, pages: int) -> None:
        distance = pages * max(len(self._rows) - 1, 1)
        self._rows = range(self._rows.start + distance, self._rows.stop + distance)

    def _rows_in_sight(self, count: int, room: int, keeping: int | None = None) -> range:
        """Return the rows to show, out of `count` rows, where there is room for only some of them.

        The rows move as little as possible to include the row `keeping`.
        """
        room = min(max(room, 1), count)
        first = min(max(self._rows.start, 0), count - room)
        if keeping is not None:
            first = max(min(first, keeping), keeping - room + 1)
        self._rows = range(first, first + room)
        return self._rows


def _predictions(result: Result, row: int) -> dict[str, str]:
    values = {column.heading: result[column.name][row] for column in PREDICTED_DISTANCES if column.name in result}
    return {label: format_number(value) for label, value in values.items() if math.isfinite(value)}


def _readings(result: Result, scenario: Scenario, row: int) -> dict[str, str]:
    """Return the row's numbers by name, with the most important first."""
    if scenario.y == "time" and "time" in result and not math.isnan(share := result["synchronized"][row]):
        time = with_error(result["time"][row], result["time_sem"][row])
        return {"mean time": time} if share == 1 else {"synchronized only": percent(share, 1)}
    if "D" not in result.columns:
        return _predictions(result, row)
    if math.isnan(result["D"][row]):
        return {}
    readings = {COLUMNS["D"].heading: with_error(result["D"][row], result["D_sem"][row])}
    if scenario.y == "survival" and "synchronized_sem" in result:
        return {"survival": with_error(1 - result["synchronized"][row], result["synchronized_sem"][row])} | readings
    if scenario.y == "gap":
        readings[COLUMNS["gap"].heading] = format_number(result["D_annealed"][row] - result["D"][row])
    readings |= _predictions(result, row)
    if "synchronized" in result.columns:
        readings[COLUMNS["synchronized"].heading] = percent(result["synchronized"][row], 1)
    return readings


def row_at(result: Result, place: Setting) -> int | None:
    """Return the number of the row that has these values, or None unless exactly one row has them."""
    matches = np.ones(len(result), bool)
    for name in set(place) & set(result.columns):
        matches &= result[name] == place[name]
    return int(matches.argmax()) if matches.sum() == 1 else None


def _readout(result: Result, place: Setting, width: int) -> Line:
    """Return a line that names the place, followed by as many of its row's numbers as fit in the width."""
    line: Line = [(label_of(place), "key")]
    row = row_at(result, place)
    if row is None:
        return line
    for name, value in _readings(result, result.scenario, row).items():
        reading: Line = [(f"  {name} ", "dim"), (value, "text")]
        if length(line + reading) <= width:
            line += reading
    return line
