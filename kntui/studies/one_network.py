"""One network, site by site: a given one, or the one that the app draws for the seed."""

from dataclasses import replace

import numpy as np

from kntui.charts.chart import Chart, Series
from kntui.errors import InputError
from kntui.networks.network import Network, network_of
from kntui.scenarios import limits
from kntui.scenarios.scenario import Scenario
from kntui.studies.labels import label_of, row_label
from kntui.studies.result import Result
from kntui.studies.study import Study
from kntui.text.lines import Lines, labelled, shortened
from kntui.text.numbers import with_error
from kntui_engine.arrays import Arrays
from kntui_engine.ensembles.ensemble import Ensemble
from kntui_engine.ensembles.measures import EachSite
from kntui_engine.models.given import GivenNetwork, listed
from kntui_engine.spec import PairSpec

REALIZATIONS = 256
"""They fill the lanes so far that fewer would be no faster."""
BYTES_PER_TABLE_ENTRY = 16
MOST_FINDINGS = 40
MOST_INPUTS_LISTED = 200
FINDINGS_WIDTH = 44


def network_behind(scenario: Scenario) -> Network:
    """The scenario must have a seed."""
    if scenario.network:
        return scenario.network
    spec = scenario.spec()
    limits.require_memory(spec.n * spec.model.neighbourhoods * BYTES_PER_TABLE_ENTRY)
    return network_of(spec.model.realization(scenario.seed or 0))


def given_spec(scenario: Scenario) -> PairSpec:
    """With a model that is this one network."""
    spec = scenario.spec()
    return spec if scenario.network else replace(spec, model=GivenNetwork(network_behind(scenario).rules))


class OneNetwork(Study):
    name = "network"
    heading = "This network"
    explanation = "A site's D is the share of the time that it differs in A and B, over many starts of one network."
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

    @classmethod
    def sized_for(cls, pair: Scenario) -> Scenario:
        return pair if pair.realizations > 1 else pair.replace(realizations=REALIZATIONS)

    def completed(self, scenario: Scenario) -> Scenario:
        return scenario.with_defaults(realizations=REALIZATIONS).seeded()

    def remarks(self) -> list[str]:
        remarks = []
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
        ranked: list[Series] = []
        for case, part in zip(self.cases, parts, strict=True):
            for q, distances in zip(self.couplings, np.split(part["D"], len(self.couplings)), strict=True):
                label = label_of(self.setting_of(case, q)) or "measured"
                ranks = np.arange(1.0, len(distances) + 1)
                ranked.append(Series(label, ranks, -np.sort(-distances), "line", len(ranked)))
        return [Chart("Each site's D, from the most to the least", "rank", "D", ranked, whole_x=True)]

    @classmethod
    def findings(cls, result: Result, width: int) -> Lines:
        width = min(width, FINDINGS_WIDTH)
        lines = [labelled("most often apart", "D", width, "dim")]
        for row in cls.telling_rows(result, MOST_FINDINGS):
            value = with_error(result["D"][row], result["D_sem"][row])
            name = f"{row_label(result, row)} {result['site'][row]}".strip()
            lines.append(labelled(shortened(name, width - len(value) - 1), value, width))
        return lines

    @classmethod
    def telling_rows(cls, result: Result, count: int) -> list[int]:
        """The sites that differ most often."""
        rows: list[int] = np.argsort(-result["D"], kind="stable")[:count].tolist()
        return rows
