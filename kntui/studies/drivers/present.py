"""The presenter of `drivers`: a list of the sets, a picture of the chosen one, and the pair that it couples."""

import math

import numpy as np
from rich.cells import cell_len

from kntui.charts.chart import Bars, Chart, Series
from kntui.charts.drawing import draw
from kntui.errors import printable
from kntui.results.cursors import Cursor, Sheet, TableCursor
from kntui.results.presenter import Presenter
from kntui.results.result import Result
from kntui.results.settings import row_label, row_setting
from kntui.scenarios.derived import network_behind, pair_of
from kntui.scenarios.parameters import Parameters
from kntui.scenarios.scenario import Scenario
from kntui.studies.drivers.question import WORDS
from kntui.text.lines import Line, Lines, Role, length, wrapped
from kntui.text.numbers import percent
from kntui.text.tables import in_columns
from kntui_engine.analysis.drivers.driver_set import Method, SetStatus

TITLE = "Sets of sites to couple"
SEARCHING = "Searching for sets of sites."
GAP = "  "
CHOSEN = "▶ "
COUPLED = "■ "
FEWEST_ROWS_IN_SIGHT = 3
LEAST_LINES_OF_A_PICTURE = 4
MOST_LINES_OF_A_PICTURE = 20
LONGEST_LABEL = 40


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
        "status": result["status"][row],
        "synchronized": _share(result, row),
        "time": "–" if math.isnan(time) else f"{time:,.0f}",
    }


def _set_of(result: Result, row: int) -> dict[str, str]:
    """Return the sites of a row's set, each with the value that B must give it, or with "" if it has none."""
    values = dict(Parameters.hold.parse(result["directions"][row] or "none"))
    names = Parameters.coupled.parse(result["sites"][row]) or ()
    return {name: WORDS[values[name]] if values else "" for name in names}


def _directed(sites: dict[str, str]) -> list[str]:
    return [printable(f"{name} {value}".strip()) for name, value in sites.items()]


def _set_within(result: Result, row: int, width: int) -> str:
    """Return as many of a set's sites as fit in the width, each with its direction, and count the others."""
    names = _directed(_set_of(result, row))
    names = [f'"{name}"' if "," in name else name for name in names]
    if cell_len(whole := ", ".join(names) or "none") <= width:
        return whole
    # The sites of a drawn network have no meaningful names, so a part of the list would say nothing.
    for shown in range(min(len(names) - 1, width // 3) if result.studied.network else 0, 0, -1):
        if cell_len(text := f"{', '.join(names[:shown])} and {len(names) - shown:,} more") <= width:
            return text
    return f"{percent(len(names) / result.studied.spec(**row_setting(result, row)).n)} of the sites"


def _genes(result: Result, row: int, width: int, height: int) -> Lines:
    """Draw the genes of a set, and then those that must follow them. The genes that do not fit are counted."""
    chosen, spec = _set_of(result, row), result.studied.spec()
    others = dict.fromkeys(spec.model.names or (), "")
    if result["directions"][row]:
        others = {name: WORDS[int(a)] for name, a, b in zip(others, *spec.start, strict=True) if a != b and a != "*"}
    entries: Lines = [[(COUPLED + name, "difference")] for name in _directed(chosen)]
    entries += [
        [("  " + name, "dim")] for name in _directed({name: others[name] for name in others if name not in chosen})
    ]
    heading: Line = [
        (COUPLED, "difference"),
        ("These sites are coupled. The others must follow by their rules.", "dim"),
    ]
    room = (height - 1) * max((width + len(GAP)) // (max(map(length, entries), default=1) + len(GAP)), 1)
    if len(entries) > room:
        entries[room - 1 :] = [[(f"  and {len(entries) - room + 1:,} more", "dim")]]
    return [heading, *in_columns(entries, width)][:height] if chosen and height > 1 else []


def _sizes(result: Result) -> Chart:
    """Return a bar chart of the sets' sizes, beside the size that coupling at random needs if a theory gives it."""
    rows = range(len(result))
    names = [_set_within(result, row, LONGEST_LABEL) for row in rows]
    series = []
    for colour, status in enumerate(SetStatus):
        places = np.flatnonzero(result["status"][rows] == status.value)
        if len(places):
            series.append(Series(status.value, places.astype(float), result["size"][places], "points", colour))
    spec = result.studied.spec()
    if not result.studied.varying and spec.quoted_theory and spec.quoted_theory.q_c:
        at_random = np.array([spec.quoted_theory.q_c * spec.n])
        label = "coupled at random, at q_c"
        series.append(Series(label, np.array([float(len(names))]), at_random, "points", len(SetStatus)))
        names.append(f"{percent(spec.quoted_theory.q_c)} of the sites")
    return Bars("The size of each set", "", "sites", names=names, series=series)


class DriverCursor(TableCursor):
    """A cursor that chooses one set with up and down."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.up_and_down = "set"

    def move(self, result: Result, series: int, index: int) -> None:
        self.series = (self._row(result) + series) % max(len(result), 1)

    def scroll(self, result: Result, pages: int) -> None:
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
        rows = self._rows_in_sight(
            len(result), max(height - 1 - LEAST_LINES_OF_A_PICTURE, FEWEST_ROWS_IN_SIGHT), keeping=chosen
        )
        lines: Lines = [[*line(indent, {heading: heading for heading in widths}, "dim"), ("sites", "dim")]]
        for row in rows:
            role: Role = "key" if row == chosen else "text"
            sites = _set_within(result, row, room)
            lines.append([*line(CHOSEN if row == chosen else indent, cells[row], role), (sites, role)])
        part = f"sets {rows.start + 1}-{rows.stop} of {len(result)}" if len(rows) < len(result) else ""
        spare = min(height - len(lines) - 1, MOST_LINES_OF_A_PICTURE)
        picture = _genes(result, chosen, width, spare) if result.studied.network else draw(_sizes(result), width, spare)
        return Sheet(TITLE, [*lines, [], *picture] if picture else lines, part, bool(part))

    def line(self, result: Result, width: int) -> Line:
        if not len(result):
            return []
        row = self._row(result)
        opening = "This set cuts every loop. " if result["method"][row] == Method.LOOPS else ""
        if result["status"][row] == SetStatus.NOT_ENOUGH:
            opening = "This set is not enough. "
        return [(f"{opening}Enter watches the pair with this set coupled.", "key")]

    def pair(self, result: Result) -> Scenario:
        if not len(result):
            return pair_of(result.studied, {})
        row = self._row(result)
        pair = pair_of(result.studied, row_setting(result, row))
        # Only a given network can be coupled on some of its sites, so a drawn network becomes one.
        if pair.network is None:
            pair = pair.replace(network=network_behind(pair), start=pair.start or None)
        return pair.replace(coupled=list(_set_of(result, row)))

    def _row(self, result: Result) -> int:
        return max(min(self.series, len(result) - 1), 0)


class DriversPresenter(Presenter):
    def leads_with_numbers(self, scenario: Scenario) -> bool:
        return True

    def cursor(self, scenario: Scenario) -> Cursor:
        return DriverCursor(scenario)

    def charts(self, result: Result) -> list[Chart]:
        return [_sizes(result)]

    def findings(self, result: Result, width: int) -> Lines:
        return [line for note in result.notes[1:] for line in wrapped(printable(note), width)]
