"""The presenter of `sites`, which shows two charts and small tables of measured and predicted values."""

import math
from typing import NamedTuple

import numpy as np

from kntui.charts.chart import Chart, Series
from kntui.presenters.layout import GAP, side_by_side
from kntui.presenters.presenter import Presenter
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
from kntui.text.lines import Lines, labelled
from kntui.text.terms import Term
from kntui_engine.ensembles.site_statistics import HISTOGRAM, NEIGHBOURHOODS, SCALARS, XI

MOST_LINES = 200
MOST_INPUTS_LISTED = 3
NUMBER_WIDTH = 10
SCALARS_WIDTH = 40
INPUTS_WIDTH = 26
LABELS = {
    "density": "density d of 1s",
    "stable_core": "stable core at most",
    "D": "mean D",
    "D_from_xi": "D found from xi",
    "frozen": "frozen in A",
    "xi_squared": "mean of xi^2",
}
TERMS = [
    Term("measured", "This column is averaged over the simulated pairs."),
    Term("predicted", "The annealed model gives this column. A dash stands where it predicts nothing."),
    Term("density d of 1s", "The density is the share of sites that are 1."),
    Term("frozen in A", "This share of A's sites did not change during the measured steps of one run."),
    Term("stable core at most", "This share of the sites was frozen at the same value from every start tried."),
    Term("mean of xi^2", "This mean is 0 if all sites behave alike, and grows as sites favour one state."),
    Term("mean D", "The Hamming distance D is the share of sites at which A and B differ."),
    Term("D found from xi", "If A and B are independent, then D = 2d(1-d) - 2<xi^2>."),
    Term("inputs", "Each row gives the share of the time for which a site's inputs have these states."),
]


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
        return [labelled(heading, "measured", width, "dim"), *rows]
    lines = [labelled(heading, "measured predicted", width, "dim")]
    for entry in entries:
        measured = labelled(entry.name, _four_decimals(entry.measured), width - NUMBER_WIDTH)
        lines.append([*measured, (_four_decimals(entry.predicted).rjust(NUMBER_WIDTH), "theory")])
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
    tables = [_table("", scalars, SCALARS_WIDTH, with_theory)]
    if inputs:
        tables.append(_table("inputs", inputs, INPUTS_WIDTH, with_theory))
    # The frequencies of the inputs are the main result if all sites are alike, as in Table I of the paper.
    if result.studied.spec().model.sites_are_alike:
        tables.reverse()
    if width < SCALARS_WIDTH + GAP + INPUTS_WIDTH:
        return [line for table in tables for line in table]
    return side_by_side(tables)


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

    def terms(self, scenario: Scenario) -> list[Term]:
        return TERMS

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
            errors = rows["measured_sem"][NEIGHBOURHOODS]
            measured.append(Series(label, numbers, seen, "points", colour, errors, joined=False))
            if theories_hold(scenario, **setting):
                legend = "" if predicted else "predicted" + theory_proviso(scenario)
                predicted.append(Series(legend, numbers, rows["predicted"][NEIGHBOURHOODS], "theory", joined=False))
        histogram = Chart("Share of sites by xi", "xi", "share of sites", histograms)
        neighbourhoods = Chart(
            "Frequency of the inputs' states",
            "inputs",
            "frequency",
            measured + predicted,
            x_names=_names_of_inputs(result),
            whole_x=True,
        )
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
