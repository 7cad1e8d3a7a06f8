"""One network, site by site: a given one, or the one that the app draws for the seed."""

import numpy as np

from kntui.charts.chart import Chart, Series
from kntui.errors import InputError
from kntui.networks.network import Network, network_of
from kntui.scenarios import limits
from kntui.scenarios.scenario import Scenario
from kntui.studies.labels import row_label
from kntui.studies.network_model import NetworkModelColumn
from kntui.studies.result import Result
from kntui.studies.study import Study
from kntui.text.lines import Lines, labelled, shortened
from kntui.text.numbers import format_number, with_error
from kntui_engine.arrays import Arrays
from kntui_engine.ensembles.ensemble import Ensemble
from kntui_engine.ensembles.measures import EachSite
from kntui_engine.models.given import GivenNetwork, listed
from kntui_engine.network_model.prediction import correlation, why_unavailable
from kntui_engine.spec import PairSpec

REALIZATIONS = 256
"""They fill the lanes so far that fewer would be no faster."""
BYTES_PER_TABLE_ENTRY = 16
MOST_POINTS = 2000
MOST_NAMED = 12
MOST_FINDINGS = 40
MOST_INPUTS_LISTED = 200
FINDINGS_WIDTH = 44


def given_spec(scenario: Scenario) -> PairSpec:
    """With a model that is this one network. The scenario must have a seed."""
    spec = scenario.spec()
    limits.require_memory(spec.n * spec.model.neighbourhoods * BYTES_PER_TABLE_ENTRY)
    return spec.on_one_network(scenario.seed or 0)


def network_behind(scenario: Scenario) -> Network:
    return scenario.network or network_of(given_spec(scenario).model.realization(0))


class OneNetwork(Study):
    name = "network"
    heading = "This network"
    explanation = (
        "A site's D is the share of the time that it differs in A and B, over many starts of one network. "
        "The network model predicts it from the wiring and the rules."
    )
    gist = "A site's D is the share of the time for which it differs"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        measure = EachSite(*self.averaged_times())
        if len(self.couplings) * sum(case.spec().n for case in self.cases) > limits.ROWS:
            raise InputError(f"this would have more than {limits.ROWS:,} rows; lower n, or shorten a list")
        self._specs = [given_spec(case) for case in self.cases]
        self._by_case = [
            [Ensemble(spec, [q], case.realizations, case.seed or 0, measure) for q in self.couplings]
            for case, spec in zip(self.cases, self._specs, strict=True)
        ]
        self.ensembles = [ensemble for ensembles in self._by_case for ensemble in ensembles]
        self.network_theories = [
            NetworkModelColumn(spec, self.couplings, spec.n, why_unavailable(case.spec().model))
            for case, spec in zip(self.cases, self._specs, strict=True)
        ]

    @classmethod
    def insets(cls, scenario: Scenario) -> int:
        return 0 if why_unavailable(scenario.spec().model) else 1

    @classmethod
    def sized_for(cls, pair: Scenario) -> Scenario:
        return pair if pair.realizations > 1 else pair.replace(realizations=REALIZATIONS)

    def completed(self, scenario: Scenario) -> Scenario:
        return scenario.with_defaults(realizations=REALIZATIONS).seeded()

    def remarks(self) -> list[str]:
        remarks = [remark for theory in self.network_theories for remark in theory.remarks()]
        if all((ensemble.mean == 0).all() for ensemble in self.ensembles):
            remarks.append("Every pair had synchronized before the measured steps. Lower q, or add noise with eta.")
        if self.scenario.network and (inputs := self.scenario.network.input_names):
            remarks.append(f"Inputs, which have no rule and keep their value: {listed(inputs, MOST_INPUTS_LISTED)}.")
        for case, ensembles in zip(self.cases, self._by_case, strict=True):
            remarks += self.equal_at_start_remark(case, ensembles[0])
        return remarks

    def parts(self) -> list[Arrays]:
        levels = len(self.couplings)
        parts = []
        for spec, ensembles in zip(self._specs, self._by_case, strict=True):
            assert isinstance(spec.model, GivenNetwork)
            rules = spec.model.network
            part: Arrays = {"q": np.repeat(self.couplings, rules.n)} if levels > 1 else {}
            part["site"] = np.tile(np.array(rules.names) if self.scenario.network else np.arange(rules.n), levels)
            part["inputs"] = np.tile(np.array(rules.input_counts), levels)
            part["D"] = np.concatenate([ensemble.mean[0] for ensemble in ensembles])
            part["D_sem"] = np.concatenate([ensemble.sem[0] for ensemble in ensembles])
            parts.append(part)
        return parts

    def charts(self, parts: list[Arrays]) -> list[Chart]:
        compared: list[Series] = []
        ranked: list[Series] = []
        for case, setting, rows in self.by_coupling(parts):
            label = setting or "sites"
            order = np.argsort(-rows["D"], kind="stable")
            ranked.append(Series(label, np.arange(1.0, len(order) + 1), rows["D"][order], "line", len(ranked)))
            some = order[:: len(order) // MOST_POINTS + 1]
            names = rows["site"][some[:MOST_NAMED]].tolist() if case.network else []
            compared.append(
                Series(label, rows["D_network"][some], rows["D"][some], "cloud", len(compared), names=names)
            )
        by_rank = Chart("Each site's D, the largest first", "rank", "D", ranked, whole_x=True)
        if not self.insets(self.scenario):
            return [by_rank]
        ends = np.array([0, max(np.nan_to_num(series.x).max() for series in compared) or 1])
        series = [*compared, Series("equal", ends, ends, "theory")]
        return [Chart("Each site's D: measured against the network model", "predicted", "measured D", series), by_rank]

    @classmethod
    def findings(cls, result: Result, width: int) -> Lines:
        width = min(width, FINDINGS_WIDTH)
        measured, predicted = result["D"], result["D_network"]
        lines: Lines = []
        if result.scenario and not result.scenario.varying:
            lines.append(labelled("mean D", format_number(measured.mean(), 3), width))
            if np.isfinite(predicted).all():
                lines.append(labelled("by the network model", format_number(predicted.mean(), 3), width, "pair"))
                lines.append(
                    labelled("correlation over sites", format_number(correlation(predicted, measured), 3), width)
                )
        lines.append(labelled("most often apart", "D", width, "dim"))
        for row in cls.summary_rows(result, MOST_FINDINGS):
            value = with_error(measured[row], result["D_sem"][row])
            name = f"{row_label(result, row)} {result['site'][row]}".strip()
            lines.append(labelled(shortened(name, width - len(value) - 1), value, width))
        return lines

    @classmethod
    def summary_rows(cls, result: Result, count: int) -> list[int]:
        """The sites that differ most often."""
        rows: list[int] = np.argsort(-result["D"], kind="stable")[:count].tolist()
        return rows
