"""The study `attractors`: the fixed points and cycles of one uncoupled network, with their basins."""

from collections.abc import Iterator

import numpy as np

from kntui.errors import InputError
from kntui.scenarios import limits
from kntui.scenarios.scenario import Scenario
from kntui.studies.follow_ups import given_spec
from kntui.studies.settings import label_of
from kntui.studies.study import Study
from kntui.text.numbers import percent
from kntui_engine.arrays import Arrays, Flags
from kntui_engine.attractors.attractor import MOST_SITES, FoundAttractors
from kntui_engine.models.given import GivenNetwork

LONGER_OR_SMALLER = "Raise steps, or choose a network with fewer sites."
LONGEST_CELL = 32_000
"""The most characters in one cell of the column `states`. A spreadsheet's cell cannot hold many more."""
MOST_CHARACTERS = 20_000_000
"""The most characters in the whole column `states`."""


def _is_measurable(found: FoundAttractors, free_inputs: int) -> Flags:
    """Mark the attractors whose basins the search has measured.

    An attractor that one start reached may have any basin up to about 1/starts. No rule changes a free input, so no
    basin exceeds 2^-free_inputs, and a smaller sample than 2^free_inputs can measure none.
    """
    if found.exact:
        return np.ones(len(found.lengths), bool)
    is_measurable: Flags = (found.starts_in_basin > 1) & (found.starts >= 2**free_inputs)
    return is_measurable


def _sampling_remarks(found: FoundAttractors, steps: int, free_inputs: int) -> Iterator[str]:
    yield f"The search followed {found.starts:,} random starts, so it can miss attractors with small basins."
    if found.unclosed:
        share = percent(found.unclosed / found.starts, 1)
        yield f"{share} of the starts closed no cycle within {steps:,} steps. {LONGER_OR_SMALLER}"
    if found.share_missed:
        yield f"Roughly {percent(found.share_missed)} of all states lead to attractors that it did not find."
    if found.starts < 2**free_inputs:
        yield (
            f"With {free_inputs} free inputs there are at least 2^{free_inputs} attractors, and their basins are too "
            "small to measure. Give the inputs values with hold."
        )
    elif found.share_missed:
        yield "No basin is given for an attractor that only one start reached, since it is too small to measure."


def _remarks(found: FoundAttractors, steps: int, free_inputs: int) -> Iterator[str]:
    if found.starts and not found.exact:
        yield from _sampling_remarks(found, steps, free_inputs)
    if found.found > len(found.lengths):
        yield f"Of {found.found:,} attractors, only the {len(found.lengths):,} with the largest basins are listed."


class AttractorsStudy(Study):
    def __init__(self, scenario: Scenario) -> None:
        # This import is late so that `kntui theory` does not load numba.
        from kntui_engine.attractors.search import AttractorSearch

        super().__init__(scenario)
        if self.scenario.steps == 0:
            raise InputError("steps: a cycle needs at least 1 step to close", "steps")
        self._searches = []
        self._free_inputs = []
        for case in self.cases:
            model = given_spec(case).model
            assert isinstance(model, GivenNetwork)
            self._free_inputs.append(len(model.free_inputs))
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
        return super().completed(scenario) if free_sites > MOST_SITES else scenario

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
            is_measurable = _is_measurable(found, self._free_inputs[number])
            basins = np.where(is_measurable, found.basins, np.nan)
            errors = np.where(is_measurable, found.errors, np.nan)
            parts.append({"length": found.lengths, "basin": basins, "basin_sem": errors, "states": states})
        return parts

    def remarks(self) -> list[str]:
        remarks = []
        for case, search, free_inputs in zip(self.cases, self._searches, self._free_inputs, strict=True):
            label = label_of(self.setting_of(case))
            for remark in _remarks(search.attractors, case.steps, free_inputs):
                remarks.append(f"{label}: {remark}" if label else remark)
        return remarks

    def details(self) -> bool:
        """Return True once every search has finished, so that an empty result can be explained."""
        return len(self._states) == len(self._searches)
