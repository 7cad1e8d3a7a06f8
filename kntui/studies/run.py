"""D(t)."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from kntui.charts.chart import Chart, Series, add_predictions, slope_guide
from kntui.charts.scale import Scale
from kntui.errors import InputError
from kntui.scenarios import limits
from kntui.scenarios.scenario import Scenario
from kntui.studies.labels import row_label
from kntui.studies.network_model import NetworkModelColumn
from kntui.studies.replay import Replay
from kntui.studies.result import Result
from kntui.studies.study import Study, quick_realizations
from kntui.studies.theories import theories_hold, theory_proviso
from kntui.text.lines import Lines, flowed
from kntui.text.numbers import with_error
from kntui_engine.arrays import Arrays
from kntui_engine.ensembles.measures import EachStep
from kntui_engine.theory.theories import Theories

BYTES_PER_ROW = 160
MOST_FINDINGS = 50


class Run(Study):
    name = "run"
    heading = "Average"
    explanation = "D is the share of sites at which A and B differ, averaged over all pairs."
    has_times = True
    unused = frozenset({"settle"})

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        curves = len(self.cases) * len(self.couplings)
        rows = (self.scenario.steps + 1) * curves
        if rows > limits.ROWS + curves:
            raise InputError(
                f"this run would have {rows:,} rows and the limit is {limits.ROWS:,}; "
                "lower steps, shorten a list, or use sweep, which averages over time"
            )
        limits.require_memory(rows * BYTES_PER_ROW, "Lower steps.")
        self.ensembles = self.measured_by(EachStep(0, self.scenario.steps))
        self.network_theories = self.theories_of_given(self.scenario.steps + 1)

    def work_out(self, theory: NetworkModelColumn) -> Iterator[None]:
        return theory.trajectories()

    @classmethod
    def for_scenario(cls, scenario: Scenario) -> Study:
        is_one_pair = scenario.realizations == 1 and not scenario.varying
        return Replay(scenario) if scenario.changes and is_one_pair else cls(scenario)

    @classmethod
    def sized_for(cls, pair: Scenario) -> Scenario:
        """Log-log axes show a decay whether it takes ten steps or all of them."""
        return pair.replace(realizations=quick_realizations(pair), scale=Scale.LOGLOG)

    @cached_property
    def _predictions(self) -> list[Arrays]:
        """For each case. Cases that differ only in size share theirs."""
        of_case = [case.spec().theories for case in self.cases]
        trajectories = {theories: self._trajectories(theories) for theories in set(of_case)}
        return [trajectories[theories] for theories in of_case]

    def _trajectories(self, theories: Theories) -> Arrays:
        """[level, t] of each theory."""
        steps, transient = self.scenario.steps, self.scenario.transient
        columns: Arrays = {"D_annealed": np.full((len(self.couplings), steps + 1), np.nan)}
        if annealed := theories.annealed:
            start = annealed.after_transient(transient)
            columns["D_annealed"][:] = [
                replace(annealed, controls=annealed.controls.with_q(q)).trajectory(start, steps) for q in self.couplings
            ]
        if pair_model := theories.pair_model:
            columns["D_pair"] = np.array(
                [
                    replace(pair_model, controls=pair_model.controls.with_q(q)).trajectory(transient, steps)
                    for q in self.couplings
                ]
            )
        return columns

    def parts(self) -> list[Arrays]:
        times = np.arange(self.scenario.steps + 1)
        index: Arrays = {}
        if len(self.couplings) > 1:
            index["q"] = np.repeat(self.couplings, len(times))
        index["t"] = np.tile(times, len(self.couplings))
        parts = []
        for ensemble, predicted in zip(self.ensembles, self._predictions, strict=True):
            columns = {"D": ensemble.mean, "D_sem": ensemble.sem, **predicted, "synchronized": ensemble.synchronized}
            parts.append(index | {name: values.ravel() for name, values in columns.items()})
        return parts

    def charts(self, parts: list[Arrays]) -> list[Chart]:
        times = np.arange(self.scenario.steps + 1.0)
        proviso = theory_proviso(self.scenario)
        measured: list[Series] = []
        overlays: list[Series] = []
        for case, setting, curve in self.by_coupling(parts):
            label = setting or "simulation"
            measured.append(Series(label, times, curve["D"], colour=len(measured), error=curve["D_sem"]))
            if theories_hold(case):
                add_predictions(overlays, times, curve, proviso)
        scale = Scale(self.scenario.scale)
        if scale.log_x and self.scenario.guide is not None:
            overlays += slope_guide(measured[len(measured) // 2], self.scenario.guide, 1 / 30)
        return [Chart("D(t)", "t", "D", measured + overlays, scale.log_x, scale.log_y, whole_x=True)]

    @classmethod
    def findings(cls, result: Result, width: int) -> Lines:
        last_rows = np.flatnonzero(result["t"] == result["t"][-1])[:MOST_FINDINGS].tolist()
        labels = [row_label(result, row) for row in last_rows]
        distances = [with_error(result["D"][row], result["D_sem"][row]) for row in last_rows]
        label_width = max(map(len, labels))
        distance_width = max(map(len, distances))
        lines: Lines = []
        for row, label, distance in zip(last_rows, labels, distances, strict=True):
            items: Lines = [[(label.ljust(label_width), "strong")]] if label else []
            items.append([("final D ", "dim"), (distance.ljust(distance_width), "text")])
            if "synchronized" in result.columns and np.isfinite(result["synchronized"][row]):
                share = f"{result['synchronized'][row]:6.1%}"
                items.append([(share, "text"), (" touched zero at some time", "dim")])
            lines += flowed(items, width)
        return lines

    @classmethod
    def summary_rows(cls, result: Result, count: int) -> list[int]:
        """Of each curve, times that lie ever further apart, up to its end or to where it comes to rest at 0."""
        curves = np.split(np.arange(len(result)), np.flatnonzero(np.diff(result["t"]) <= 0) + 1)[:count]
        rows: list[int] = []
        for curve in curves:
            apart = np.flatnonzero(result["D"][curve] != 0)
            length = min(apart[-1] + 2, len(curve)) if len(apart) else 1
            positions = np.geomspace(length, 1, count // len(curves)).round().astype(int) - 1
            rows += np.unique(curve[positions]).tolist()
        return rows
