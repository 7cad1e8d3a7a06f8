"""The presenter of `drivers`: a list of the sets, and a cursor that starts a pair with one of them coupled."""

import math

import numpy as np
from rich.cells import cell_len

from kntui.charts.chart import Chart, Series
from kntui.errors import printable
from kntui.results.cursors import Cursor, Sheet, TableCursor
from kntui.results.presenter import Presenter
from kntui.scenarios.scenario import Scenario
from kntui.studies.follow_ups import network_behind, pair_of
from kntui.studies.result import Result
from kntui.studies.settings import row_label, row_setting
from kntui.text.lines import Line, Lines, Role, wrapped
from kntui.text.numbers import counted, percent
from kntui_engine.analysis.drivers.driver_set import Method

TITLE = "Sets of sites to couple"
SEARCHING = "Searching for sets of sites."
GAP = "  "
CHOSEN = "▶ "
FEWEST_ROWS_IN_SIGHT = 3
LONGEST_LABEL = 40
KINDS = {Method.EXHAUSTIVE: "smallest", Method.PRUNED: "pruned", Method.LOOPS: "cuts loops"}


def _share(result: Result, row: int) -> str:
    share, error = result["synchronized"][row], result["synchronized_sem"][row]
    if not error:
        return "yes" if share else "no"
    return percent(share) if share in (0, 1) else f"{100 * share:.2f} +- {100 * error:.2f}%"


def _cells(result: Result, row: int) -> dict[str, str]:
    """Return the cells of a row, other than its sites, by their headings."""
    time = result["time"][row]
    cells = {"": row_label(result, row)} if result.studied.varying else {}
    return cells | {
        "size": f"{result['size'][row]:,}",
        "kind": KINDS[Method(result["method"][row])],
        "synchronized": _share(result, row),
        "time": "–" if math.isnan(time) else f"{time:,.0f}",
    }


def _names(result: Result, row: int) -> list[str]:
    """Return the names in a row's set, with quotes around any name that contains a comma."""
    return [printable(f'"{name}"' if "," in name else name) for name in result.details.names[row]]


def _names_within(names: list[str], width: int) -> str:
    """Return as many of the names as fit in the width, and count the others."""
    if cell_len(whole := ", ".join(names) or "none") <= width:
        return whole
    for shown in range(min(len(names) - 1, width // 3), 0, -1):
        if cell_len(text := f"{', '.join(names[:shown])} and {len(names) - shown:,} more") <= width:
            return text
    return counted(len(names), "site")


def _spelled_out(names: list[str], width: int, height: int) -> Lines:
    """Return an empty line and a paragraph that names the chosen sites, or as many of them as fit in the height."""
    for lines in range(height - 1, 0, -1):
        paragraph = wrapped(f"The chosen set is {_names_within(names, lines * width)}.", width, "text")
        if len(paragraph) < height:
            return [[], *paragraph]
    return []


class DriverCursor(TableCursor):
    """A cursor that chooses one set with up and down."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.up_and_down = "set"

    def move(self, result: Result, series: int, index: int) -> None:
        self.series = (self._row(result) + series) % max(len(result), 1)

    def scroll(self, pages: int) -> None:
        self.series = max(self.series + pages * len(self._rows), 0)

    def sheet(self, result: Result, width: int, height: int) -> Sheet:
        if not len(result):
            return Sheet(TITLE, if_empty=SEARCHING)
        chosen = self.series = self._row(result)
        cells = [_cells(result, row) for row in range(len(result))]
        widths = {heading: max(len(heading), *(len(row[heading]) for row in cells)) for heading in cells[0]}

        def line(mark: str, texts: dict[str, str], role: Role) -> Line:
            return [(mark + "".join(text.rjust(widths[heading]) + GAP for heading, text in texts.items()), role)]

        indent = " " * len(CHOSEN)
        room = width - len(CHOSEN) - sum(widths.values()) - len(GAP) * len(widths)
        names = _names(result, chosen)
        is_cut = cell_len(", ".join(names)) > room
        spare = height - 1 - min(len(result), FEWEST_ROWS_IN_SIGHT)
        whole_set = _spelled_out(names, width, spare) if is_cut else []
        whole_height = 1 + len(result) + len(whole_set)
        rows = self._rows_in_sight(len(result), height - 1 - len(whole_set), keeping=chosen)
        lines: Lines = [[*line(indent, {heading: heading for heading in widths}, "dim"), ("sites", "dim")]]
        for row in rows:
            role: Role = "key" if row == chosen else "text"
            sites = _names_within(_names(result, row), room)
            lines.append([*line(CHOSEN if row == chosen else indent, cells[row], role), (sites, role)])
        part = f"sets {rows.start + 1}-{rows.stop} of {len(result)}" if len(rows) < len(result) else ""
        return Sheet(TITLE, lines + whole_set, part, whole_height)

    def line(self, result: Result, width: int) -> Line:
        if not len(result):
            return []
        names = _names(result, self._row(result))
        opening = "Enter watches the pair, coupled on "
        if not names:
            return [("Enter watches the pair with no site coupled.", "key")]
        return [(f"{opening}{_names_within(names, width - len(opening) - 1)}.", "key")]

    def pair(self, result: Result) -> Scenario:
        if not len(result):
            return pair_of(result.studied, {})
        row = self._row(result)
        pair = pair_of(result.studied, row_setting(result, row))
        # Only a given network can be coupled on some of its sites, so a drawn network becomes one.
        if pair.network is None:
            pair = pair.replace(network=network_behind(pair), start=pair.start or None)
        return pair.replace(coupled=result.details.names[row])

    def _row(self, result: Result) -> int:
        return max(min(self.series, len(result) - 1), 0)


class DriversPresenter(Presenter):
    explanation = (
        "The coupling need not act on every site. If B copies the right few sites from A, its own rules carry their "
        "values to all the others."
    )
    gist = "A few well-chosen sites are enough for A to lead B"

    def cursor(self, scenario: Scenario) -> Cursor:
        return DriverCursor(scenario)

    def charts(self, result: Result) -> list[Chart]:
        """Return a bar chart of the sets' sizes, which serves as the study's figure."""
        places = np.arange(len(result), dtype=float)
        series = []
        for colour, (method, kind) in enumerate(KINDS.items()):
            is_of_kind = result["method"] == method.value
            if is_of_kind.any():
                series.append(Series(kind, places, np.where(is_of_kind, result["size"], np.nan), "bars", colour))
        names = [_names_within(_names(result, row), LONGEST_LABEL) for row in range(len(result))]
        return [Chart("The size of each set", "set", "sites", series, x_names=names)]
