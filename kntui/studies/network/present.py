"""The presenter of `network`, which compares each site's measured D with the prediction of the network model."""

import numpy as np
from rich.cells import cell_len, set_cell_size

from kntui.charts.chart import Bars, Chart, Curves, Series
from kntui.results.presenter import Presenter
from kntui.results.result import Result
from kntui.results.settings import label_of, row_label, series_names, split_rows
from kntui.text.lines import Lines
from kntui.text.numbers import format_number, with_error
from kntui.text.tables import in_columns
from kntui_engine.analysis.fits import correlation
from kntui_engine.validity import SMALL_NETWORK

MOST_BARS = 40
MOST_LISTED = 200
BY_RANK = "Each site's D, largest first"
ALL_LOCKED = "D is 0 at every site, because every pair had synchronized before the measured steps."


def _all_locked(result: Result) -> bool:
    return bool((result["D"] == 0).all()) and max(result.scenario.values("eta")) == 0


def _site_name(result: Result, row: int) -> str:
    site = result["site"][row] if result.scenario.network else f"site {result['site'][row]}"
    return f"{row_label(result, row)} {site}".strip()


def _bars_by_name(result: Result) -> Chart:
    order = np.argsort(-result["D"], kind="stable")
    bars = Series("", np.arange(len(order), dtype=float), result["D"][order], "points", 0, result["D_sem"][order])
    return Bars(BY_RANK, "site", "D", names=list(map(str, result["site"][order])), series=[bars])


class NetworkPresenter(Presenter):
    gist = "A site's D is the share of the time for which it differs."

    def charts(self, result: Result) -> list[Chart]:
        if _all_locked(result):
            return [Chart("Each site's D", if_empty=ALL_LOCKED)]
        if len(result) <= MOST_BARS and not result.scenario.varying:
            return [_bars_by_name(result)]
        compared: list[Series] = []
        ranked: list[Series] = []
        for setting, rows in split_rows(result, series_names(result.scenario)):
            label = label_of(setting)
            order = np.argsort(-rows["D"], kind="stable")
            ranked.append(Series(label, np.arange(1.0, len(order) + 1), rows["D"][order], "line", len(ranked)))
            compared.append(Series(label, rows["D_network"], rows["D"], "cloud", len(compared)))
        by_rank = Curves(BY_RANK, "rank", "D", series=ranked, whole_x=True)
        if np.isnan(result["D_network"]).all():
            return [by_rank]
        ends = np.array([0, max(np.nan_to_num(series.x).max() for series in compared) or 1])
        series = [*compared, Series("equal", ends, ends, "theory")]
        return [Curves("Sites against the network model", "predicted", "measured D", series=series), by_rank]

    def sentence(self, result: Result) -> str:
        if not result["D"].any():
            return ""
        row = int(result["D"].argmax())
        fit = None if np.isnan(result["D_network"]).any() else correlation(result["D_network"], result["D"])
        if fit is not None:
            return f"The measured and the predicted D of the sites have a correlation of {fit:.3f}."
        highest = format_number(result["D"][row], 2)
        return f"No site differs more often than {_site_name(result, row)}, whose D is {highest}."

    def findings(self, result: Result, width: int) -> Lines:
        if _all_locked(result) or not (result.scenario.network or max(result.scenario.values("n")) < SMALL_NETWORK):
            return []
        most_often_first = np.argsort(-result["D"], kind="stable").tolist()
        rows = most_often_first[:MOST_LISTED]
        pairs = [(_site_name(result, row), with_error(result["D"][row], result["D_sem"][row])) for row in rows]
        name_width = max(cell_len(name) for name, _ in pairs) + 2
        entries: Lines = [[(set_cell_size(name, name_width), "strong"), (value, "text")] for name, value in pairs]
        heading = "most often apart, with their D"
        if len(rows) < len(result):
            heading += f" ({len(rows)} of {len(result):,})"
        return [[(heading, "dim")], *in_columns(entries, width)]
