"""The study `attractors`: the fixed points and other attractors of one uncoupled network, with their basins."""

from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from kntui.errors import InputError
from kntui.results.settings import note_about
from kntui.scenarios import limits
from kntui.scenarios.derived import given_spec
from kntui.scenarios.scenario import Scenario
from kntui.studies.attractors.details import Fates
from kntui.studies.attractors.notes import note_on_free_inputs, notes_on_rows, notes_on_search
from kntui.studies.study import Study
from kntui_engine.analysis.attractors.attractor import CHANGING, MOST_SITES, NO_PERIOD, FoundAttractors
from kntui_engine.arrays import Arrays, Bits, Floats, Integers, as_digits
from kntui_engine.progress import Work, as_part

COLUMNS = ("length", "basin", "basin_sem", "states")
LONGEST_CELL = 32_000
"""The most characters in one cell of the column `states`. A spreadsheet's cell cannot hold many more."""
MOST_CHARACTERS = 20_000_000
"""The most characters in the whole column `states`."""
MOST_SITE_COLUMNS = 16_000
"""The most sites that get columns of their own. A spreadsheet cannot hold many more columns."""
MOST_MEANS = 20_000_000
"""The most numbers in all the sites' columns together."""
NO_SITE_COLUMNS = "The table is too large to have a column for each site. The column `states` still gives the states."


def site_columns(scenario: Scenario) -> list[str]:
    """Return the name of each site's column, in the order of the sites. A drawn network has no such columns.

    A site that is named like another column of the table gets the prefix "site_", as often as it takes to be unique.
    """
    if not scenario.network:
        return []
    names = scenario.network.rules.names
    other_columns = {*COLUMNS, *scenario.varying}
    taken = other_columns | set(names)
    columns = []
    for name in names:
        column = name
        while name in other_columns and column in taken:
            column = "site_" + column
        taken.add(column)
        columns.append(column)
    return columns


def _fate_numbers(found: FoundAttractors, states: list[str], inputs: list[int]) -> Integers:
    """Return the column of the table of fates in which each attractor stands, counted from 0.

    Attractors that differ only in the free inputs share a column, and the column with the largest basin comes first.
    """
    if not inputs or not states:
        return np.arange(len(states))
    texts = [text.removesuffix("...").strip() + " " for text in states]
    digits = np.frombuffer(bytearray("".join(texts), "ascii"), np.uint8).reshape(-1, found.examples.shape[1] + 1)
    digits[:, inputs] = 0
    blanked = digits.tobytes()
    groups: dict[tuple[int, bytes], int] = {}
    spans = zip(found.lengths.tolist(), pairwise(accumulate(map(len, texts), initial=0)), strict=True)
    group_of = [groups.setdefault((length, blanked[start:end]), len(groups)) for length, (start, end) in spans]
    by_basin = np.argsort(-np.bincount(group_of, found.starts_in_basin), kind="stable")
    return np.argsort(by_basin)[group_of]


class _Outcome(NamedTuple):
    """The finished search of one case."""

    found: FoundAttractors
    values: Bits
    means: Floats | None
    states: list[str]
    free_inputs: int
    fates: Integers


def _main_columns(outcome: _Outcome, is_synchronous: bool) -> Arrays:
    found = outcome.found
    lengths = found.lengths if is_synchronous else np.where(found.lengths == NO_PERIOD, np.nan, found.lengths)
    basins, errors = found.basins_of(found.starts_in_basin)
    # No rule changes a free input, so no basin exceeds 2^-free_inputs, and a smaller sample can measure none.
    if found.starts < 2**outcome.free_inputs:
        basins[found.starts_in_basin > 0] = errors[found.starts_in_basin > 0] = np.nan
    return dict(zip(COLUMNS, (lengths, basins, errors, np.array(outcome.states, object)), strict=True))


class AttractorsStudy(Study):
    def __init__(self, scenario: Scenario) -> None:
        # This import is late so that `kntui theory` does not load numba.
        from kntui_engine.analysis.attractors.search import AttractorSearch

        super().__init__(scenario)
        if self.scenario.steps == 0:
            raise InputError("steps: a cycle needs at least 1 step to close", "steps")
        self._searches = []
        for case in self.cases:
            self._searches.append(AttractorSearch(given_spec(case), case.realizations, case.steps, case.seed or 0))
            limits.require_memory(self._searches[-1].bytes_needed, "Hold some sites, or lower n.")
        self._outcomes: list[_Outcome] = []
        self._site_columns = site_columns(self.scenario)
        self._leave_out_large_site_columns(rows=0)

    @classmethod
    def sized_for(cls, pair: Scenario) -> Scenario:
        return pair.replace(steps=None, realizations=None, scale=None)

    def completed(self, scenario: Scenario) -> Scenario:
        firsts = {name: scenario.values(name)[0] for name in ("q", "eta") if name in scenario.varying}
        scenario = scenario.replace(**firsts).seeded()
        free_sites = scenario.network.n - len(scenario.hold) if scenario.network else max(scenario.values("n"))
        is_sampled = free_sites > MOST_SITES or min(scenario.values("alpha")) < 1
        return super().completed(scenario) if is_sampled else scenario

    def own_work(self) -> Work[None]:
        cases = len(self._searches)
        for number, search in enumerate(self._searches):
            begin, nearly_done, end = number / cases, (number + 0.9) / cases, (number + 1) / cases
            found = yield from as_part(search.run(), begin, nearly_done)
            rows = len(found.lengths)
            self._leave_out_large_site_columns(rows + sum(len(outcome.states) for outcome in self._outcomes))
            values, means = yield from as_part(search.profiles(found, bool(self._site_columns)), nearly_done, end)
            characters = min(LONGEST_CELL, MOST_CHARACTERS // (max(rows, 1) * cases))
            states = []
            for texts in search.states_as_text(found, values, max(characters // (search.model.n + 1), 1)):
                states += texts
                yield end
            inputs = [search.model.network.site_named[name] for name in search.model.free_inputs]
            fates = _fate_numbers(found, states, inputs if self.scenario.network else [])
            self._outcomes.append(_Outcome(found, values, means, states, len(inputs), fates))

    def _leave_out_large_site_columns(self, rows: int) -> None:
        """Drop the sites' columns, with a note, if they would be too large in a table with this many rows."""
        sites = len(self._site_columns)
        if sites > MOST_SITE_COLUMNS or rows * sites > MOST_MEANS:
            self._site_columns = []
            self.notes.append(NO_SITE_COLUMNS)

    def parts(self) -> list[Arrays]:
        no_means = np.zeros((0, len(self._site_columns)))
        unfinished = _Outcome(FoundAttractors(), no_means.astype(np.uint8), no_means, [], 0, np.zeros(0, np.int64))
        outcomes = self._outcomes + [unfinished] * (len(self.cases) - len(self._outcomes))
        fate_column = "fate"
        while fate_column in self._site_columns:  # A site keeps its own name.
            fate_column += "_"
        parts = []
        first_fate = 1
        for case, outcome in zip(self.cases, outcomes, strict=True):
            part = _main_columns(outcome, is_synchronous=case.alpha == 1)
            if self._site_columns and outcome.means is not None:
                part |= zip(self._site_columns, outcome.means.T, strict=True)
            parts.append(part | {fate_column: first_fate + outcome.fates})
            first_fate += int(outcome.fates.max(initial=-1)) + 1
        return parts

    def remarks(self) -> list[str]:
        remarks = []
        if self.scenario.network and (free_inputs := self._searches[0].model.free_inputs):
            remarks.append(note_on_free_inputs(self.scenario, free_inputs))
        for case, outcome in zip(self.cases, self._outcomes, strict=False):
            for note in notes_on_search(outcome.found, case, outcome.free_inputs):
                remarks.append(note_about(self.setting_of(case), note))
            remarks += notes_on_rows(outcome.found, case)
        return remarks

    def details(self) -> Fates:
        finished = len(self._outcomes) == len(self.cases)
        row_of_a, row_of_b = self._outcomes[0].found.rows_of_pair if finished and len(self.cases) == 1 else (None, None)
        details = Fates(finished, row_of_start=(row_of_a, row_of_b))
        first_row, first_fate = 0, 1
        for found, values, _, states, _, fates in self._outcomes:
            for row, text in enumerate(states):
                if text.endswith("..."):
                    details.patterns[first_row + row] = as_digits(values[row]).replace(str(CHANGING), "*")
                elif found.lengths[row] == NO_PERIOD:
                    details.examples[first_row + row] = as_digits(found.examples[row])
            basins, errors = found.basins_of(np.bincount(fates, found.starts_in_basin).astype(int))
            for fate in np.flatnonzero((np.bincount(fates) > 1) & np.isfinite(basins)).tolist():
                details.joint_basins[first_fate + fate] = float(basins[fate]), float(errors[fate])
            first_row, first_fate = first_row + len(states), first_fate + len(basins)
        return details
