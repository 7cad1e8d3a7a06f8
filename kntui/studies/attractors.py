"""The fixed points and cycles of one free network, with their basins."""

from collections.abc import Iterator

import numpy as np

from kntui.charts.chart import Chart, Series
from kntui.errors import InputError
from kntui.scenarios import limits
from kntui.scenarios.scenario import Scenario
from kntui.studies import attractor_words
from kntui.studies.labels import label_of
from kntui.studies.one_network import given_spec
from kntui.studies.result import Result
from kntui.studies.study import Study
from kntui.text.lines import Lines
from kntui_engine.arrays import Arrays
from kntui_engine.attractors.attractor import MOST_SITES
from kntui_engine.models.given import GivenNetwork

STARTS = 4096
STEPS = 10_000
NONE_CLOSED = "No start closed a cycle in the steps allowed. A chaotic network's cycles grow vast with N: try N = 40."
MOST_BARS = 60
LONGEST_CELL = 32_000
"""Characters. A spreadsheet takes few more."""
MOST_CHARACTERS = 20_000_000
"""In the states of all rows together."""


class Attractors(Study):
    name = "attractors"
    heading = "Attractors"
    explanation = (
        "Left alone, a network must come back to a state that it has had, and from then on it repeats: that cycle is "
        "an attractor. Its basin is the share of all start states that end in it."
    )
    gist = "An attractor is a cycle in which the network ends"
    unused = frozenset({"q", "eta", "coupling", "coupled", "transient", "settle"})
    own_sizes = frozenset({"steps", "realizations"})
    has_rows = True
    findings_say_all = True
    plots_a_single_row = True

    def __init__(self, scenario: Scenario) -> None:
        from kntui_engine.attractors.search import AttractorSearch  # late, so that `kntui theory` loads no numba

        super().__init__(scenario)
        if self.scenario.steps == 0:
            raise InputError("steps: a cycle needs at least 1 step to close", "steps")
        self._searches = []
        for case in self.cases:
            model = given_spec(case).model
            assert isinstance(model, GivenNetwork)
            self._searches.append(AttractorSearch(model, case.realizations, case.steps, case.seed or 0))
            limits.require_memory(self._searches[-1].bytes_needed, "Hold some sites, or lower n.")
        self._states: dict[int, list[str]] = {}

    @classmethod
    def sized_for(cls, pair: Scenario) -> Scenario:
        return pair.replace(steps=None, realizations=None, scale=None, start=None)

    def completed(self, scenario: Scenario) -> Scenario:
        firsts = {name: scenario.values(name)[0] for name in ("q", "eta") if name in scenario.varying}
        scenario = scenario.replace(**firsts).seeded()
        free_sites = scenario.network.n - len(scenario.hold) if scenario.network else max(scenario.values("n"))
        return scenario.with_defaults(realizations=STARTS, steps=STEPS) if free_sites > MOST_SITES else scenario

    def own_work(self) -> Iterator[float]:
        for number, search in enumerate(self._searches):
            for share in search.run():
                yield (number + share) / len(self._searches)
            rows = max(len(search.attractors.lengths), 1) * len(self._searches)
            most_states = max(min(LONGEST_CELL, MOST_CHARACTERS // rows) // (search.n + 1), 1)
            self._states[number] = search.states_as_text(most_states)

    def parts(self) -> list[Arrays]:
        parts = []
        for number, search in enumerate(self._searches):
            found = search.attractors
            states = np.array(self._states.get(number, ["..."] * len(found.lengths)), object)
            parts.append({"length": found.lengths, "basin": found.basins, "basin_sem": found.errors, "states": states})
        return parts

    def remarks(self) -> list[str]:
        remarks = []
        for case, search in zip(self.cases, self._searches, strict=True):
            label = label_of(self.setting_of(case))
            for remark in attractor_words.remarks(search.attractors, case.steps):
                remarks.append(f"{label}: {remark}" if label else remark)
        return remarks

    def charts(self, parts: list[Arrays]) -> list[Chart]:
        basins = np.concatenate([part["basin"] for part in parts])[:MOST_BARS]
        series = [Series("", np.arange(1.0, len(basins) + 1), basins, "bars", 0)] if len(basins) else []
        searched = all(number in self._states for number in range(len(parts)))
        if_empty = NONE_CLOSED if searched else "Following the starts…"
        title = "The basin of each attractor: the share of starts that end in it"
        return [
            Chart(
                title, "number", "basin", series, x_from=0.5, x_reach=len(basins) + 0.5, whole_x=True, if_empty=if_empty
            )
        ]

    @classmethod
    def findings(cls, result: Result, width: int) -> Lines:
        return attractor_words.listing(result, width)

    @classmethod
    def summary_rows(cls, result: Result, count: int) -> list[int]:
        return list(range(count))

    @classmethod
    def row_in_words(cls, result: Result, row: int, turn: int) -> str:
        return attractor_words.choice(result, row, turn)

    @classmethod
    def start_at_row(cls, result: Result, row: int, turn: int) -> dict[str, object]:
        return attractor_words.pair_on(result, row, turn)
