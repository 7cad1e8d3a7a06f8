"""The presenter of `sites`, which shows two charts and small tables of measured and predicted values."""

import math
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from kntui.charts.chart import Chart, Series
from kntui.presenters.presenter import Emphasis, Presenter
from kntui.scenarios.scenario import Scenario
from kntui.studies.result import Result
from kntui.studies.settings import (
    label_of,
    row_label,
    series_names,
    split_rows,
    theories_hold,
    theories_hold_in_row,
    theory_proviso,
)
from kntui.text.lines import Line, Lines, labelled, length
from kntui_engine.ensembles.site_statistics import HISTOGRAM, NEIGHBOURHOODS, SCALARS, XI

MOST_LINES = 200
MOST_INPUTS_LISTED = 3
NUMBER_WIDTH = 7
SCALARS_WIDTH = 33
INPUTS_WIDTH = 20
INPUTS_PER_TABLE = 4
GAP = 2
SIDE_BY_SIDE_WIDTH = SCALARS_WIDTH + 2 * (GAP + INPUTS_WIDTH)
LABELS = {
    "density": "density d of 1s",
    "stable_core": "stable core at most",
    "D": "mean D",
    "D_from_xi": "2d(1-d)-2<xi^2>",
    "frozen": "frozen in A",
    "xi_squared": "<xi^2>",
}


class Entry(NamedTuple):
    name: str
    measured: float
    predicted: float


def _four_decimals(value: float) -> str:
    return f"{value:.4f}" if math.isfinite(value) else "–"


def _table(heading: str, entries: list[Entry], width: int, with_theory: bool) -> Lines:
    if not with_theory:
        width -= NUMBER_WIDTH
        rows = [labelled(entry.name, _four_decimals(entry.measured), width) for entry in entries]
        return [labelled(heading, "meas.", width, "dim"), *rows]
    lines = [labelled(heading, "meas. theory", width, "dim")]
    for entry in entries:
        measured = labelled(entry.name, _four_decimals(entry.measured), width - NUMBER_WIDTH)
        lines.append([*measured, (_four_decimals(entry.predicted).rjust(NUMBER_WIDTH), "theory")])
    return lines


def _side_by_side(tables: list[Lines]) -> Lines:
    """Join the tables side by side. The first table must have the most lines."""
    lines: Lines = []
    for parts in zip_longest(*tables):
        line: Line = []
        for part in filter(None, parts):
            line += [(" " * GAP, "text"), *part] if length(line) else part
        lines.append(line)
    return lines


def _tables_of_one_setting(result: Result, rows: range, width: int) -> Lines:
    scalars: list[Entry] = []
    inputs: list[Entry] = []
    for row in rows:
        quantity = str(result["quantity"][row])
        values = result["measured"][row], result["predicted"][row]
        states = quantity.removeprefix("neighbourhood_")
        if quantity in LABELS:
            scalars.append(Entry(LABELS[quantity], *values))
        elif len(states) <= MOST_INPUTS_LISTED:
            inputs.append(Entry(states, *values))

    with_theory = theories_hold_in_row(result, rows[0]) and any(math.isfinite(entry.predicted) for entry in scalars)
    if width < SIDE_BY_SIDE_WIDTH:
        below = _table("frequency of inputs", inputs, width, with_theory) if inputs else []
        return _table("", scalars, width, with_theory) + below
    tables = [_table("", scalars, SCALARS_WIDTH, with_theory)]
    for start in range(0, len(inputs), INPUTS_PER_TABLE):
        tables.append(_table("inputs", inputs[start : start + INPUTS_PER_TABLE], INPUTS_WIDTH, with_theory))
    return _side_by_side(tables)


class SitesPresenter(Presenter):
    explanation = (
        "A site's xi is its mean state over time and over all starts, minus the density d of 1s. A frozen site does "
        "not change in one run. The stable core is frozen at the same value from every start, so its xi is -d or "
        "1 - d. Only some starts are tried, so the core shown is an upper bound."
    )
    gist = "xi = a site's mean state - d; it is -d if always 0, and 1 - d if always 1"
    emphasis = Emphasis.FINDINGS

    def inset_count(self, scenario: Scenario) -> int:
        return 1 if scenario.spec().model.neighbourhoods else 0

    def charts(self, result: Result) -> list[Chart]:
        scenario = result.studied
        histograms: list[Series] = []
        measured: list[Series] = []
        predicted: list[Series] = []
        for setting, rows in split_rows(result, series_names(scenario)):
            label = label_of(setting) or "measured"
            colour = len(measured)
            shares = rows["measured"][HISTOGRAM]
            next_to_data = np.convolve(shares, np.ones(3), "same") > 0
            shown = next_to_data | (np.abs(XI) < 0.51)
            histograms.append(Series(label, XI[shown], shares[shown], "line" if setting else "bars", colour))
            seen = rows["measured"][NEIGHBOURHOODS]
            numbers = np.arange(len(seen), dtype=float)
            measured.append(Series(label, numbers, seen, "points", colour, rows["measured_sem"][NEIGHBOURHOODS]))
            if theories_hold(scenario, **setting):
                legend = "" if predicted else "predicted" + theory_proviso(scenario)
                predicted.append(Series(legend, numbers, rows["predicted"][NEIGHBOURHOODS], "theory"))
        histogram = Chart("Share of sites by xi = mean state - density d", "xi", "share of sites", histograms)
        title = "Frequency of inputs i, in binary"
        neighbourhoods = Chart(title, "i", "frequency p_i", measured + predicted, whole_x=True)
        # Every xi is near 0 if all sites are alike, so the histogram says little.
        if scenario.spec().model.sites_are_alike:
            return [neighbourhoods, histogram]
        return [histogram, neighbourhoods] if self.inset_count(scenario) else [histogram]

    def findings(self, result: Result, width: int) -> Lines:
        starts = np.flatnonzero(result["quantity"] == SCALARS[0]).tolist()
        lines: Lines = []
        for start, end in zip(starts, [*starts[1:], len(result)], strict=True):
            if setting := row_label(result, start):
                lines.append([(setting, "strong")])
            lines += _tables_of_one_setting(result, range(start, end), width)
            if len(lines) > MOST_LINES:
                break
        return lines
