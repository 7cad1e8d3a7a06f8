"""The presenter of `attractors`: the table of fates, and a cursor that chooses an attractor for A and one for B."""

import numpy as np

from kntui.charts.chart import Chart, Series
from kntui.results.cursors import Cursor, Sheet, TableCursor
from kntui.results.fate_lines import FateDrawing, Marks, Window
from kntui.results.fates import Fate, FateTable, fate_table
from kntui.results.presenter import Presenter
from kntui.scenarios.scenario import Scenario
from kntui.studies.follow_ups import pair_of
from kntui.studies.result import Result
from kntui.text.lines import Line
from kntui.text.numbers import kind_of_cycle
from kntui_engine.arrays import as_digits

TITLE = "Table of fates"
NONE_FOUND = "No attractor was found."
NONE_MEASURED = "The basins of these attractors are too small to measure."
SEARCHING = "Searching for attractors."
MOST_BARS = 60


def _described(fate: Fate) -> str:
    return "complex" if fate.period is None else kind_of_cycle(fate.period)


def _of(first: int, last: int, count: int, noun: str) -> list[str]:
    """Say which part of a list is in sight, unless all of it is."""
    return [f"{noun} {first:,}-{last:,} of {count:,}"] if last - first + 1 < count else []


class AttractorCursor(TableCursor):
    """A cursor that chooses an attractor for A with left and right, and an attractor for B with up and down.

    Until a key is pressed, it marks the attractors of the pair from which the study was started.
    """

    across = "A"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.up_and_down = "B"
        self._chosen: Marks | None = None
        self._moved_last: int | None = None
        """The column to which A or B was last moved."""
        self._first_column = 0

    def move(self, result: Result, series: int, index: int) -> None:
        table = fate_table(result)
        if not table.fates:
            return
        a, b = self._completed(result)
        # The first key press only shows the marks, if there were none.
        if None not in self._marks(result):
            a = (a + index) % len(table.fates)
            choices = [column for column, fate in enumerate(table.fates) if fate.setting == table.fates[a].setting]
            b = choices[(choices.index(b) + series) % len(choices)] if b in choices else choices[0]
        self._chosen = Marks(a, b)
        self._moved_last = a if index else b

    def sheet(self, result: Result, width: int, height: int) -> Sheet:
        table = fate_table(result)
        if not table.fates:
            return Sheet(TITLE, if_empty=NONE_FOUND if result.details.finished else SEARCHING)
        marks = self._marks(result)
        network = result.studied.network
        drawing = FateDrawing(table, network.rules.names if network else None, marks, width)
        sites = self._rows_in_sight(len(table.telling_sites), height - drawing.lines_around_sites)
        columns = self._columns_in_sight(drawing, marks)
        cut = [f"{len(columns)} of {len(table.fates):,} columns"] if len(columns) < len(table.fates) else []
        cut += _of(sites.start + 1, sites.stop, len(table.telling_sites), "sites")
        whole_height = drawing.lines_around_sites + len(table.telling_sites)
        lines = drawing.lines(Window(columns, sites, spare_lines=height - whole_height))
        return Sheet(TITLE, lines, ", ".join(cut), whole_height)

    def line(self, result: Result, width: int) -> Line:
        fates = fate_table(result).fates
        a, b = self._marks(result)
        if not fates:
            return []
        if a is None and b is None:
            return [("The arrow keys choose an attractor for A and one for B.", "text")]

        def place(column: int | None, briefly: bool) -> str:
            assert column is not None
            return str(column + 1) if briefly else f"{column + 1} ({_described(fates[column])})"

        for briefly in (False, True):
            if b is None:
                text = f"Left alone, A ends on {place(a, briefly)}. B has not settled yet."
            elif a is None:
                text = f"Left alone, B ends on {place(b, briefly)}. A has not settled yet."
            elif self._chosen is None and a == b:
                text = f"Left alone, both A and B end on {place(a, briefly)}."
            elif self._chosen is None:
                text = f"Left alone, A ends on {place(a, briefly)} and B on {place(b, briefly)}."
            elif a == b:
                phase = ", out of phase" if (fates[self._completed(result)[0]].period or 1) > 1 else ""
                text = f"Enter starts A and B on {place(a, briefly)}{phase}."
            else:
                text = f"Enter starts A on {place(a, briefly)} and B on {place(b, briefly)}."
            if len(text) <= width:
                break
        return [(text, "key")]

    def pair(self, result: Result) -> Scenario:
        pair = pair_of(result.studied, {}).replace(steps=None)
        fates = fate_table(result).fates
        if not fates or (self._chosen is None and pair.start):
            return pair
        of_a, of_b = (fates[column] for column in self._completed(result))
        start_of_a, start_of_b = (as_digits(result.details.examples[fate.rows[0]]) for fate in (of_a, of_b))
        if of_a is of_b and (of_a.period or 1) > 1:
            states = result["states"][of_a.rows[0]].removesuffix("...").split()
            start_of_a, start_of_b = states[0], states[len(states) // 2]
        return pair.replace(**of_a.setting, start=(start_of_a, start_of_b))

    def _marks(self, result: Result) -> Marks:
        table = fate_table(result)
        return self._chosen or Marks(*map(table.column_of, result.details.row_of_start))

    def _completed(self, result: Result) -> tuple[int, int]:
        """Return the marked columns. A missing mark goes on the first column that suits it."""
        a, b = self._marks(result)
        table = fate_table(result)
        if a is None:
            a = 0 if b is None else _other_column(table, b)
        return a, _other_column(table, a) if b is None else b

    def _columns_in_sight(self, drawing: FateDrawing, marks: Marks) -> list[int]:
        """Scroll as little as possible to reach the mark that moved last. The other mark stays in sight too."""
        pinned = [column for column in marks if column is not None]
        if (moved := self._moved_last) is not None:
            others = [column for column in pinned if column != moved]
            self._first_column = min(self._first_column, moved)
            if moved not in drawing.columns_from(self._first_column, others):
                self._first_column = moved
                while self._first_column and moved in drawing.columns_from(self._first_column - 1, others):
                    self._first_column -= 1
        return drawing.columns_from(self._first_column, pinned)


def _other_column(table: FateTable, column: int) -> int:
    """Return the first other column of the same network, or this column if there is none."""
    setting = table.fates[column].setting
    return next(
        (other for other, fate in enumerate(table.fates) if other != column and fate.setting == setting), column
    )


class AttractorsPresenter(Presenter):
    explanation = (
        "Left alone, a network ends in an attractor: a state or a set of states that it never leaves. In a gene "
        "network, attractors stand for the fates of a cell."
    )
    gist = "An attractor is a set of states that the network never leaves"

    def cursor(self, scenario: Scenario) -> Cursor:
        return AttractorCursor(scenario)

    def advice(self, result: Result) -> str:
        return "Press tab to edit the study." if result.details.finished else ""

    def charts(self, result: Result) -> list[Chart]:
        """Return a bar chart of the basins, which serves as the study's figure."""
        basins = np.array([fate.basin for fate in fate_table(result).fates[:MOST_BARS]])
        series = [Series("", np.arange(1.0, len(basins) + 1), basins, "bars", 0)] if np.isfinite(basins).any() else []
        chart = Chart(
            "The basin of each attractor",
            "attractor, in the order of the table",
            "basin",
            series,
            x_range=(0.5, len(basins) + 0.5),
            whole_x=True,
            if_empty=NONE_MEASURED if len(result) else NONE_FOUND,
        )
        return [chart]
