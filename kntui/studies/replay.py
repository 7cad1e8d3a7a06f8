"""The history of a watched pair as a table, and its repetition with the same changes at the same times."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from kntui.charts.chart import Chart, Series, axes_of
from kntui.scenarios import limits
from kntui.scenarios.scenario import Scenario
from kntui.studies.study import Study
from kntui.studies.table import Table, stacked
from kntui_engine.spec import Change
from kntui_engine.watching.history import Trace
from kntui_engine.watching.watch import Watch


def history_columns(scenario: Scenario, trace: Trace, changes: Sequence[Change]) -> dict[str, Any]:
    """Each row is the mean over the steps t_from..t, with the q and eta under which step t was taken."""
    spec = scenario.spec()
    in_force = np.searchsorted([change.t for change in changes], trace.last)
    return {
        "t": trace.last,
        "D": trace.distance,
        "D_sem": None,
        "D_annealed": trace.predicted,
        "t_from": trace.first,
        "q": np.array([spec.q, *(change.q for change in changes)])[in_force],
        "eta": np.array([spec.eta, *(change.eta for change in changes)])[in_force],
    }


def _charts(columns: dict[str, Any], scale: str) -> list[Chart]:
    t = columns["t"].astype(float)
    series = [Series("simulation", t, columns["D"]), Series("annealed", t, columns["D_annealed"], "theory")]
    return [Chart("D(t)", "t", "D", series, *axes_of(scale), whole_x=True)]


def history_table(scenario: Scenario, trace: Trace, changes: Sequence[Change]) -> Table:
    """`scenario` is the one that the pair started from."""
    steps = min(int(trace.last[-1]), 10**9)
    repeatable = len(changes) <= limits.CHANGES and steps == trace.last[-1]
    script = tuple(changes[: limits.CHANGES])
    if not script and steps >= len(trace.last):  # a change that changes nothing asks for these same averaged rows
        spec = scenario.spec()
        script = (Change(0, spec.q, spec.eta, spec.drive),)
    columns = stacked([history_columns(scenario, trace, changes)])
    return Table(
        columns,
        scenario.replace(steps=steps, realizations=1, changes=script or None, study="pair"),
        [] if repeatable else ["This run is too long for its scenario to repeat more than its beginning."],
        charts=lambda: _charts(columns, scenario.scale),
    )


class Replay(Study):
    kind = "run"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario.replace(changes=None))
        self.scenario = self.scenario.replace(changes=scenario.changes)
        spec = scenario.spec()
        limits.require_memory_to_watch(spec)
        self._watch = Watch(spec, self.scenario.seed or 0, scenario.changes)

    def own_work(self) -> Iterator[float]:
        for _ in self._watch.start():
            yield 0.0
        for _ in self._watch.advance(self.scenario.steps):
            yield self._watch.pair.t / self.scenario.steps

    def parts(self) -> list[dict[str, Any]]:
        if self._watch.history is None:
            return [{"t": 0, "D": None, "D_sem": None, "D_annealed": None}]
        return [history_columns(self.scenario, self._watch.history.trace(), self._watch.changes)]

    def charts(self, parts: list[dict[str, Any]]) -> list[Chart]:
        return _charts(stacked(parts), self.scenario.scale)
