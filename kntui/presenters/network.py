"""The presenter of `network`, which compares each site's measured D with the prediction of the network model."""

import numpy as np

from kntui.charts.chart import Chart, Series
from kntui.presenters.presenter import Presenter
from kntui.scenarios.scenario import Scenario
from kntui.studies.result import Result
from kntui.studies.settings import label_of, misleading_columns, row_label, series_names, split_rows
from kntui.text.lines import Lines, labelled, shortened
from kntui.text.numbers import format_number, with_error
from kntui_engine.network_model.accuracy import correlation, why_unavailable

MOST_POINTS = 2000
MOST_NAMED = 12
MOST_FINDINGS = 40
FINDINGS_WIDTH = 44


def _shows_network_model(scenario: Scenario) -> bool:
    smallest = min(scenario.values("n"))
    is_misleading = "D_network" in misleading_columns(scenario, n=smallest)
    return not is_misleading and not why_unavailable(scenario.spec().model)


class NetworkPresenter(Presenter):
    explanation = "A site's D is the share of the time that it differs in A and B, over many starts of one network."
    gist = "A site's D is the share of the time for which it differs"

    def inset_count(self, scenario: Scenario) -> int:
        return 1 if _shows_network_model(scenario) else 0

    def charts(self, result: Result) -> list[Chart]:
        scenario = result.studied
        compared: list[Series] = []
        ranked: list[Series] = []
        for setting, rows in split_rows(result, series_names(scenario)):
            label = label_of(setting) or "sites"
            order = np.argsort(-rows["D"], kind="stable")
            ranked.append(Series(label, np.arange(1.0, len(order) + 1), rows["D"][order], "line", len(ranked)))
            some = order[:: len(order) // MOST_POINTS + 1]
            names = rows["site"][some[:MOST_NAMED]].tolist() if scenario.network else []
            compared.append(
                Series(label, rows["D_network"][some], rows["D"][some], "cloud", len(compared), names=names)
            )
        by_rank = Chart("Each site's D, the largest first", "rank", "D", ranked, whole_x=True)
        if not _shows_network_model(scenario):
            return [by_rank]
        ends = np.array([0, max(np.nan_to_num(series.x).max() for series in compared) or 1])
        series = [*compared, Series("equal", ends, ends, "theory")]
        return [Chart("Each site's D: measured against the network model", "predicted", "measured D", series), by_rank]

    def findings(self, result: Result, width: int) -> Lines:
        width = min(width, FINDINGS_WIDTH)
        measured, predicted = result["D"], result["D_network"]
        lines: Lines = []
        if result.scenario and not result.scenario.varying:
            lines.append(labelled("mean D", format_number(measured.mean(), 3), width))
            if _shows_network_model(result.scenario) and np.isfinite(predicted).all():
                lines.append(labelled("by the network model", format_number(predicted.mean(), 3), width, "pair"))
                lines.append(
                    labelled("correlation over sites", format_number(correlation(predicted, measured), 3), width)
                )
        lines.append(labelled("most often apart", "D", width, "dim"))
        for row in self.summary_rows(result, MOST_FINDINGS):
            value = with_error(measured[row], result["D_sem"][row])
            name = f"{row_label(result, row)} {result['site'][row]}".strip()
            lines.append(labelled(shortened(name, width - len(value) - 1), value, width))
        return lines

    def summary_rows(self, result: Result, count: int) -> list[int]:
        """Return the rows of the `count` sites that differ most often."""
        rows: list[int] = np.argsort(-result["D"], kind="stable")[:count].tolist()
        return rows
