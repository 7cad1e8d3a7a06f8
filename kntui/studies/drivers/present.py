"""The presenter of `drivers`: a table of genes against sets, and the pair that it couples."""

import math
from functools import lru_cache

import numpy as np
from rich.cells import cell_len, set_cell_size

from kntui.charts.chart import Bars, Chart, Series, Tiles
from kntui.charts.drawing import draw
from kntui.errors import printable
from kntui.results.cursors import Sheet, TableCursor
from kntui.results.holds import holds_in_words, lines_of_holds
from kntui.results.presenter import Presenter
from kntui.results.result import Result
from kntui.results.settings import row_label, row_setting
from kntui.scenarios.derived import network_behind, pair_of
from kntui.scenarios.parameters import Parameters
from kntui.scenarios.scenario import Scenario
from kntui.text.lines import Line, Span, shortened
from kntui.text.numbers import percent
from kntui_engine.analysis.drivers.driver_set import Method, SetStatus

TITLE = "Sets of sites to couple"
SEARCHING = "Searching for sets of sites."
OFF, ON, COPIED, ABSENT = range(4)
"""What a set does to a site. A site is only COPIED if A does not rest, so that it has no one direction."""
CELLS: dict[int, Span] = {
    OFF: ("off", "text"),
    ON: ("on", "network title"),
    COPIED: ("■", "text"),
    ABSENT: ("·", "axis"),
}
KINDS = {ON: "turned on", OFF: "turned off", COPIED: "copied", ABSENT: ""}
LEAST_COLUMN_WIDTH = 4
MOST_LINES_OF_A_PICTURE = 20
MOST_GENES_DRAWN = 200


def _share(result: Result, row: int) -> str:
    share, error = result["synchronized"][row], result["synchronized_sem"][row]
    if not error:
        return "yes" if share else "no"
    return percent(share) if share in (0, 1) else f"{100 * share:.2f} +- {100 * error:.2f}%"


def _heading(result: Result, row: int) -> dict[str, str]:
    """Return the cells above a set's genes, by the label of their line."""
    time, is_enough = result["time"][row], result["status"][row] != SetStatus.NOT_ENOUGH
    cells = {"set": str(row + 1)} | ({"": row_label(result, row)} if result.scenario.varying else {})
    cells |= {"size": f"{result['size'][row]:,}", "time": "–" if math.isnan(time) else f"{time:,.0f}"}
    return cells | ({"enough": "yes" if is_enough else "no"} if SetStatus.NOT_ENOUGH in list(result["status"]) else {})


@lru_cache(maxsize=2)
def _sets(result: Result) -> tuple[list[dict[str, int]], list[str]]:
    """Return what each set does to its sites, and all those sites in the order of the first set that has them."""
    sets = []
    for sites, directions in zip(result["sites"], result["directions"], strict=True):
        values = dict(Parameters.hold.parse(directions or "none"))
        sets.append({name: values.get(name, COPIED) for name in Parameters.coupled.parse(sites) or ()})
    return sets, list(dict.fromkeys(name for sites in sets for name in sites))


def _tiles(result: Result, sets: list[dict[str, int]], genes: list[str]) -> Chart:
    failing = ", ".join(str(row + 1) for row in range(len(sets)) if result["status"][row] == SetStatus.NOT_ENOUGH)
    notes = [f"{result.scenario.title.rstrip('.')}."] * bool(result.scenario.title)
    notes += [f"Not enough: sets {failing}."] * bool(failing) + [*result.notes[:1], holds_in_words(result.scenario)]
    notes += [f"The figure shows {MOST_GENES_DRAWN} of {len(genes):,} genes."] * (len(genes) > MOST_GENES_DRAWN)
    genes = genes[:MOST_GENES_DRAWN]
    return Tiles(
        TITLE,
        "driver set",
        x_names=[f"{row + 1}\n{row_label(result, row)}".strip() for row in range(len(sets))],
        y_names=[shortened(printable(name), 40) for name in genes],
        cells=np.array([[sites.get(name, ABSENT) for sites in sets] for name in genes]),
        kinds=KINDS,
        note=printable(" ".join(notes)),
    )


def _sizes(result: Result) -> Chart:
    """Return a bar chart of the sets' sizes, beside the size that coupling at random needs if a theory gives it."""
    rows = range(len(result))
    names = [f"set {row + 1} {row_label(result, row)}".strip() for row in rows]
    series = []
    for colour, status in enumerate(SetStatus):
        places = np.flatnonzero(result["status"][rows] == status.value)
        if len(places):
            series.append(Series(status.value, places.astype(float), result["size"][places], "points", colour))
    spec = result.scenario.spec()
    if not result.scenario.varying and spec.quoted_theory and spec.quoted_theory.q_c:
        at_random = np.array([spec.quoted_theory.q_c * spec.n])
        label = "coupled at random, at q_c"
        series.append(Series(label, np.array([float(len(names))]), at_random, "points", len(SetStatus)))
        names.append(f"{percent(spec.quoted_theory.q_c)} of the sites")
    return Bars("The size of each set", "", "sites", names=names, series=series)


class DriverCursor(TableCursor):
    """A cursor that chooses one set with any arrow key."""

    across = "set"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.up_and_down = ""
        self._first_column = 0
        self._set_in_sight = 0

    def move(self, result: Result, series: int, index: int) -> None:
        self.series = (self._row(result) + series + index) % max(len(result), 1)

    def sheet(self, result: Result, width: int, height: int) -> Sheet:
        if not len(result):
            return Sheet(TITLE, if_empty=SEARCHING)
        chosen = self.series = self._row(result)
        sets, genes = _sets(result)
        # The sites of a drawn network have no meaningful names, so only the sizes of its sets are shown.
        genes = genes if result.scenario.network else []
        headings = [_heading(result, row) for row in range(len(sets))]
        label_width = min(max(map(cell_len, [*headings[0], *genes])), width // 3)
        pitch = max(LEAST_COLUMN_WIDTH, *(len(text) + 1 for heading in headings for text in heading.values()))
        count = min(max((width - label_width) // pitch, 1), len(sets))
        pitch = max(min((width - label_width) // count, 2 * LEAST_COLUMN_WIDTH), pitch)
        first = self._first_column = max(min(self._first_column, chosen, len(sets) - count), chosen - count + 1)
        columns = range(first, first + count)

        def line(label: str, role: str, cells: list[Span]) -> Line:
            spans = [(set_cell_size(shortened(printable(label), label_width), label_width), role)]
            for column, (text, ink) in zip(columns, cells, strict=True):
                spans.append((f"{text} ".rjust(pitch), f"{ink} on surface" if column == chosen else ink))
            return spans

        lines = lines_of_holds(result.scenario, width, height)
        lines += [line(label, "dim", [(headings[set_][label], "dim") for set_ in columns]) for label in headings[0]]
        if chosen != self._set_in_sight:
            for name in reversed(sets[chosen]) if genes else ():
                self._rows_in_sight(len(genes), height - len(lines), genes.index(name))
        self._set_in_sight = chosen
        rows = self._rows_in_sight(len(genes), height - len(lines))
        for name in genes[rows.start : rows.stop]:
            cells = [CELLS[sets[column].get(name, ABSENT)] for column in columns]
            lines.append(line(name, "key" if name in sets[chosen] else "text", cells))
        if not result.scenario.network:
            lines += draw(_sizes(result), width, min(height - len(lines), MOST_LINES_OF_A_PICTURE))
        cut = [f"sets {first + 1}-{columns.stop} of {len(sets)}"] * (count < len(sets))
        cut += [f"genes {rows.start + 1}-{rows.stop} of {len(genes)}"] * (len(rows) < len(genes))
        return Sheet(TITLE, lines[:height], ", ".join(cut), len(rows) < len(genes))

    def line(self, result: Result, width: int) -> Line:
        if not len(result):
            return []
        row = self._row(result)
        loops = ", cuts every loop" * (result["method"][row] == Method.LOOPS)
        return [(f"Set {row + 1}: {result['status'][row]}{loops}. Synchronized: {_share(result, row)}.", "key")]

    def pair(self, result: Result) -> Scenario:
        if not len(result):
            return pair_of(result.scenario, {})
        row = self._row(result)
        pair = pair_of(result.scenario, row_setting(result, row))
        # Only a given network can be coupled on some of its sites, so a drawn network becomes one.
        if pair.network is None:
            pair = pair.replace(network=network_behind(pair), start=pair.start or None)
        return pair.replace(coupled=list(_sets(result)[0][row]))

    def _row(self, result: Result) -> int:
        return max(min(self.series, len(result) - 1), 0)


class DriversPresenter(Presenter):
    cursor = DriverCursor

    def charts(self, result: Result) -> list[Chart]:
        sets, genes = _sets(result)
        return [_tiles(result, sets, genes) if genes and result.scenario.network else _sizes(result)]
