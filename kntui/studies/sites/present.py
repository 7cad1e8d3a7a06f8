"""The presenter of `sites`, which shows two charts and small tables of measured and predicted values."""

import math
from typing import NamedTuple

import numpy as np

from kntui.charts.chart import Chart, Series, Stroke
from kntui.results.presenter import Presenter
from kntui.results.result import Result
from kntui.results.settings import (
    label_of,
    row_label,
    series_names,
    split_rows,
    theory_proviso,
)
from kntui.scenarios.scenario import Scenario
from kntui.text.lines import Lines
from kntui.text.tables import side_by_side, table
from kntui_engine.analysis.site_statistics import HISTOGRAM, NEIGHBOURHOODS, SCALARS, XI

MOST_LINES = 200
MOST_INPUTS_LISTED = 3
LABELS = {
    "density": "density d of 1s",
    "stable_core_at_most": "stable core at most",
    "D": "mean D",
    "D_from_xi": "2d(1-d) - 2<xi^2>",
    "frozen": "frozen in A",
    "xi_squared": "mean of xi^2",
}


class Entry(NamedTuple):
    name: str
    measured: float
    predicted: float


def _four_decimals(value: float) -> str:
    return f"{value:.4f}" if math.isfinite(value) else "–"


def _table(heading: str, entries: list[Entry], width: int, with_theory: bool) -> Lines:
    rows: list[Lines] = [[[(heading, "dim")], [("measured", "dim")], [("predicted", "dim")]]]
    for name, measured, predicted in entries:
        rows.append([[(name, "dim")], [(_four_decimals(measured), "text")], [(_four_decimals(predicted), "theory")]])
    return table(rows, "<>>", width) if with_theory else table([row[:2] for row in rows], "<>", width)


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

    with_theory = any(math.isfinite(entry.predicted) for entry in scalars)
    tables = [_table("", scalars, width, with_theory)]
    if inputs:
        tables.append(_table("inputs", inputs, width, with_theory))
    # The frequencies of the inputs are the main result if all sites are alike, as in Table I of the paper.
    if result.studied.spec().model.sites_are_alike:
        tables.reverse()
    return side_by_side(tables, width)


def _names_of_inputs(result: Result) -> list[str]:
    """Return the states of the inputs in binary, or no names if the cases differ in their number of inputs."""
    quantities = dict.fromkeys(result["quantity"].tolist())
    names = [name.removeprefix("neighbourhood_") for name in quantities if name.startswith("neighbourhood_")]
    return names if len(set(map(len, names))) == 1 else []


class SitesPresenter(Presenter):
    explanation = (
        "A site's xi is its mean state over time and over all starts, minus the density d of 1s. A frozen site does "
        "not change in one run. The stable core is frozen at the same value from every start, so its xi is -d or "
        "1 - d."
    )
    gist = "xi = a site's mean state - density d"

    def leads_with_numbers(self, scenario: Scenario) -> bool:
        return True

    def inset_count(self, scenario: Scenario) -> int:
        return 1 if scenario.spec().model.has_one_in_degree else 0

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
            if np.isfinite(shares).all() or np.isnan(rows["measured"][0]):
                histograms.append(Series(label, XI[shown], shares[shown], "line" if setting else "bars", colour))
            seen = rows["measured"][NEIGHBOURHOODS]
            numbers = np.arange(len(seen), dtype=float)
            errors = rows["measured_sem"][NEIGHBOURHOODS]
            stroke: Stroke = "points" if setting else "bars"
            measured.append(Series(label, numbers, seen, stroke, colour, errors, joined=False))
            if np.isfinite(rows["predicted"][NEIGHBOURHOODS]).any():
                legend = "" if predicted else "predicted" + theory_proviso(scenario)
                predicted.append(Series(legend, numbers, rows["predicted"][NEIGHBOURHOODS], "theory", joined=False))
        histogram = Chart(
            "Share of sites by xi", "xi", "share of sites", histograms, if_empty="This sample gives no histogram."
        )
        neighbourhoods = Chart(
            "Frequency of the inputs' states",
            "inputs",
            "frequency",
            measured + predicted,
            x_names=_names_of_inputs(result),
            whole_x=True,
        )
        # Every xi is near 0 if all sites are alike, so the histogram says little there.
        if scenario.spec().model.sites_are_alike or (self.inset_count(scenario) and not histograms):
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
