"""The presenter of `sites`, which shows two charts and small tables of measured and predicted values."""

import math

import numpy as np

from kntui.charts.chart import Bars, Chart, Curves, Series
from kntui.results.presenter import Presenter
from kntui.results.result import Result
from kntui.results.settings import (
    extremes,
    label_of,
    row_label,
    series_names,
    split_rows,
)
from kntui.text.lines import Lines
from kntui.text.numbers import percent
from kntui.text.tables import side_by_side, table
from kntui_engine.analysis.site_statistics import SCALARS

NO_HISTOGRAM = "This sample gives no histogram."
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


def _four_decimals(value: float) -> str:
    return f"{value:.4f}" if math.isfinite(value) else "–"


def _table(heading: str, entries: dict[str, int], result: Result, width: int, with_theory: bool) -> Lines:
    """Lay out the result's rows whose labels and numbers are in `entries`."""
    rows: list[Lines] = [[[(heading, "dim")], [("measured", "dim")], [("predicted", "dim")]]]
    for name, row in entries.items():
        measured, predicted = result["measured"][row], result["predicted"][row]
        rows.append([[(name, "dim")], [(_four_decimals(measured), "text")], [(_four_decimals(predicted), "theory")]])
    return table(rows, "<>>", width) if with_theory else table([row[:2] for row in rows], "<>", width)


def _tables_of_one_setting(result: Result, rows: range, width: int) -> Lines:
    scalars: dict[str, int] = {}
    inputs: dict[str, int] = {}
    for row in rows:
        quantity = str(result["quantity"][row])
        states = quantity.removeprefix("neighbourhood_")
        if quantity in LABELS:
            scalars[LABELS[quantity]] = row
        elif len(states) <= MOST_INPUTS_LISTED:
            inputs[states] = row

    with_theory = any(math.isfinite(result["predicted"][row]) for row in scalars.values())
    tables = [_table("", scalars, result, width, with_theory)]
    if inputs:
        tables.append(_table("inputs", inputs, result, width, with_theory))
    # The frequencies of the inputs are the main result if all sites are alike, as in Table I of the paper.
    if result.scenario.spec().model.sites_are_alike:
        tables.reverse()
    return side_by_side(tables, width)


class SitesPresenter(Presenter):
    gist = "A site's xi is its mean state minus the density d of 1s."

    def charts(self, result: Result) -> list[Chart]:
        scenario = result.scenario
        quantities = dict.fromkeys(result["quantity"].tolist())
        states = [name for name in quantities if name.startswith("neighbourhood_")]
        histograms: list[Series] = []
        frequencies: list[Series] = []
        for number, (setting, rows) in enumerate(split_rows(result, series_names(scenario))):
            is_bin, is_state = rows["quantity"] == "xi_histogram", np.isin(rows["quantity"], states)
            xi, shares = rows["xi"][is_bin], rows["measured"][is_bin]
            shown = (np.convolve(shares, np.ones(3), "same") > 0) | (np.abs(xi) < 0.51)
            if np.isfinite(shares).all() or np.isnan(rows["measured"][0]):
                # Each bin is a step of its own width, with enough points to stay flat where the screen averages them.
                edges = np.add.outer(xi[shown], np.linspace(-0.499, 0.499, 16) * (xi[1] - xi[0])).ravel()
                histograms.append(Series(label_of(setting), edges, shares[shown].repeat(16), "line", number))
            places = np.flatnonzero(np.isin(states, rows["quantity"])).astype(float)
            seen, errors, predicted = (rows[name][is_state] for name in ("measured", "measured_sem", "predicted"))
            if len(places):
                frequencies.append(Series(label_of(setting) or "measured", places, seen, "points", number, errors))
            if np.isfinite(predicted).any():
                frequencies.append(Series("" if number else "predicted", places, predicted, "theory", number))

        title = "Share of sites by xi"
        histogram = (
            Curves(title, "xi", "share of sites", series=histograms)
            if histograms
            else Chart(title, if_empty=NO_HISTOGRAM)
        )
        if not states:
            return [histogram]
        names = [name.removeprefix("neighbourhood_") for name in states]
        inputs = Bars("Frequency of the inputs' states", "inputs", "frequency", names=names, series=frequencies)
        # Every xi is near 0 if all sites are alike, so the histogram says little there.
        return [inputs, histogram] if scenario.spec().model.sites_are_alike or not histograms else [histogram, inputs]

    def sentence(self, result: Result) -> str:
        frozen = result.where(result["quantity"] == "frozen")
        if not np.isfinite(frozen["measured"]).any():
            return ""
        if len(frozen) > 1:
            return f"The share of frozen sites {extremes(frozen, frozen['measured'])}"
        ones, still = percent(result["measured"][0]), percent(frozen["measured"][0])
        return f"{ones} of the sites are 1, and {still} of A's sites never changed."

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
