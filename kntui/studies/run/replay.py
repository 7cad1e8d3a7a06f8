"""Turning a watched pair's history into a result, and replaying that pair with the same changes at the same times."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from kntui.results.result import Result, as_columns
from kntui.scenarios import limits
from kntui.scenarios.derived import check_watchable
from kntui.scenarios.parameters import Parameters
from kntui.scenarios.scenario import Scenario
from kntui.studies.study import Study
from kntui_engine.arrays import Arrays
from kntui_engine.controls import Change
from kntui_engine.progress import Work

if TYPE_CHECKING:
    from kntui_engine.simulate.pair.history import Trace


def _history_columns(scenario: Scenario, trace: "Trace", changes: Sequence[Change]) -> Arrays:
    """Return the history's columns. A row holds the mean over the steps t_from..t, and the q and eta of step t."""
    controls = [scenario.spec().controls, *(change.controls for change in changes)]
    in_force = np.searchsorted([change.t for change in changes], trace.last)
    columns = {
        "t": trace.last,
        "D": trace.distance,
        "D_sem": None,
        "D_annealed": trace.predicted,
        "t_from": trace.first,
        "q": np.array([setting.q for setting in controls])[in_force],
        "eta": np.array([setting.eta for setting in controls])[in_force],
    }
    return as_columns(columns)


def history_result(scenario: Scenario, trace: "Trace", changes: Sequence[Change]) -> Result:
    """Return a watched pair's history as a result whose scenario repeats the run.

    The argument `scenario` is the scenario that the pair started from.
    """
    steps = min(int(trace.last[-1]), Parameters.steps.high)
    script = script_made = tuple(changes[: limits.CHANGES])
    notes = []
    if len(script) < len(changes) or steps < trace.last[-1]:
        notes.append("This run is too long for its scenario to repeat more than its beginning.")
    rows_are_averaged = steps >= len(trace.last)
    # A change with no effect makes `run` replay the pair, which gives the same averaged rows.
    if rows_are_averaged and not script:
        script = (Change(0, scenario.spec().controls),)
    columns = _history_columns(scenario, trace, changes)
    if scenario.replace(changes=script_made).changes != scenario.changes[: len(changes)]:
        scenario = scenario.edited()
    repetition = scenario.replace(steps=steps, realizations=1, changes=script or None, study="pair")
    return Result(columns, repetition, notes)


class ReplayStudy(Study):
    """The study that `run` starts for a single pair whose scenario has changes."""

    def __init__(self, scenario: Scenario) -> None:
        # This import is late so that `kntui theory` does not load numba.
        from kntui_engine.simulate.pair.watched_pair import WatchedPair

        super().__init__(scenario.replace(changes=None))
        self.scenario = self.scenario.replace(changes=scenario.changes)
        check_watchable(scenario)
        self._watch = WatchedPair(scenario.spec(), self.scenario.seed or 0, scenario.changes)

    def own_work(self) -> Work[None]:
        for _ in self._watch.start():
            yield 0.0
        for _ in self._watch.advance(self.scenario.steps):
            yield self._watch.pair.t / self.scenario.steps

    def parts(self) -> list[Arrays]:
        if self._watch.history is None:
            return [as_columns({"t": 0, "D": None, "D_sem": None, "D_annealed": None})]
        return [_history_columns(self.scenario, self._watch.history.trace(), self._watch.changes)]
