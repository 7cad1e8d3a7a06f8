"""The presenter of `attractors`: the table of fates, and a cursor that chooses an attractor for A and one for B."""

import numpy as np

from kntui.charts.chart import Chart, Tiles
from kntui.errors import InputError
from kntui.results.cursors import Sheet, TableCursor
from kntui.results.holds import holds_in_words, lines_of_holds
from kntui.results.presenter import Presenter
from kntui.results.result import Result
from kntui.scenarios.derived import pair_of
from kntui.scenarios.scenario import Scenario
from kntui.studies.attractors.details import Fates
from kntui.studies.attractors.fate_lines import FateDrawing, Marks, basin_cells
from kntui.studies.attractors.fate_starts import starts_on
from kntui.studies.attractors.fates import MOST_COLUMNS, WORDS, FateTable, fate_table
from kntui.text.lines import Line

TITLE = "Table of fates"
NONE_FOUND = "No attractor was found."
SEARCHING = "Searching for attractors."
MOST_FATES_DRAWN = 30
MOST_ROWS_DRAWN = 100
LETTERS_OF_A_LABEL = 42
LINES_OF_A_LABEL = 12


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
        self.gene: int | None = None
        """The gene that the user has found, on which the key h acts."""
        self._gene_in_sight: int | None = None

    def start_at(self, scenario: Scenario, pair: Scenario) -> None:
        self.gene = pair.inspect if scenario.network else None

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
            return Sheet(TITLE, if_empty=NONE_FOUND if result.details_as(Fates).finished else SEARCHING)
        marks = self._marks(result)
        drawing = FateDrawing(table, marks, width, self.gene)
        holds = lines_of_holds(result.scenario, width, height)
        count, height = len(table.site_rows), height - len(holds)
        found = (row for row, sites in enumerate(table.site_rows) if self.gene in sites)
        keeping = next(found, None) if self.gene != self._gene_in_sight else None
        rows = self._rows_in_sight(count, height - len(drawing.labels), keeping)
        self._gene_in_sight = self.gene
        columns = self._columns_in_sight(drawing, marks)
        cut = [f"{len(columns)} of {len(table.fates):,} fates"] if len(columns) < len(table.fates) else []
        cut += _of(rows.start + 1, rows.stop, count, "rows")
        return Sheet(TITLE, holds + drawing.lines(columns, rows, height), ", ".join(cut), len(rows) < count)

    def line(self, result: Result, width: int) -> Line:
        fates = fate_table(result).fates
        a, b = self._marks(result)
        if not fates:
            return []
        if a is None and b is None:
            return [("The arrow keys choose a fate for A and one for B.", "text")]
        if self._chosen is None and a == b and a is not None:
            return [(f"Left alone, both A and B end on {a + 1}.", "key")]
        if self._chosen is None:
            of_a, of_b = ("open" if column is None else column + 1 for column in (a, b))
            return [(f"Left alone, the fate of A is {of_a}, and the fate of B is {of_b}.", "key")]
        a, b = self._completed(result)
        phase = ", out of phase" if a == b and (fates[a].period or 1) > 1 else ""
        return [(f"Enter starts A on {a + 1} and B on {b + 1}, uncoupled{phase}.", "key")]

    def pair(self, result: Result) -> Scenario:
        """Return the pair uncoupled, since a coupling would change its fates before the user has done anything."""
        pair = pair_of(result.scenario, {}).replace(steps=None)
        table = fate_table(result)
        if not table.fates:
            return pair
        pair = pair.replace(q=0)
        if self._chosen is None and None not in self._marks(result) and pair.spec().has_whole_start:
            return pair
        of_a, of_b = (table.fates[column] for column in self._completed(result))
        return pair.replace(**of_a.setting, start=starts_on(result, (of_a, of_b), sorted(table.free_inputs)))

    def two_fates(self, result: Result) -> str:
        """Return the words that name the chosen fates, or raise `InputError` unless they give two different cells."""
        table = fate_table(result)
        if not table.fates:
            raise InputError("The table has nothing to choose from yet.")
        a, b = self._completed(result)
        if a == b and _other_column(table, a) != a:
            raise InputError("Choose two different fates first. Up and down move B.")
        if a == b and (table.fates[a].period or 1) == 1:  # Two phases of the only cycle can still be told apart.
            raise InputError("Driver sets need two different fates, and there is only one.")
        return f"A in fate {a + 1}, B in fate {b + 1}"

    def _marks(self, result: Result) -> Marks:
        table = fate_table(result)
        return self._chosen or Marks(*map(table.column_of, result.details_as(Fates).row_of_start))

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
            self._first_column = min(max(self._first_column, moved - MOST_COLUMNS), moved)
            while moved not in drawing.columns_from(self._first_column, others) and self._first_column < moved:
                self._first_column += 1
        return drawing.columns_from(self._first_column, pinned)


def _other_column(table: FateTable, column: int) -> int:
    """Return the first other column of the same network, or this column if there is none."""
    setting = table.fates[column].setting
    return next(
        (other for other, fate in enumerate(table.fates) if other != column and fate.setting == setting), column
    )


class AttractorsPresenter(Presenter):
    gist = "An attractor is a set of states that the network never leaves."
    cursor = AttractorCursor

    def charts(self, result: Result) -> list[Chart]:
        """Return the table as coloured tiles, which is the study's figure."""
        table = fate_table(result)
        if not table.fates:
            return [Chart(TITLE, if_empty=NONE_FOUND)]
        drawing = FateDrawing(table, Marks(), width=0)
        fates = table.fates[:MOST_FATES_DRAWN]
        rows = table.site_rows[:MOST_ROWS_DRAWN]
        if not rows:
            return [Chart(TITLE, if_empty="Every gene is held.")]
        labels = [drawing.names_of(sites, LETTERS_OF_A_LABEL, LINES_OF_A_LABEL) for sites in rows]
        cut = _of(1, len(fates), len(table.fates), "fates") + _of(1, len(rows), len(table.site_rows), "rows")
        chart = Tiles(
            TITLE,
            "fate, with its basin",
            x_names=[f"{number}\n{basin_cells(fate)[0]}" for number, fate in enumerate(fates, 1)],
            y_names=["\n".join("".join(text for text, _ in line).strip() for line in label) for label in labels],
            cells=np.array([fate.values[[sites[0] for sites in rows]] for fate in fates]).T,
            kinds=WORDS,
            note=(holds_in_words(result.scenario) + f" The figure shows {' and '.join(cut)}." * bool(cut)).strip(),
        )
        return [chart]
