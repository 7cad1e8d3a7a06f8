"""The study `run`: the distance D at each step, averaged over many pairs."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from kntui.charts.scale import Scale
from kntui.errors import InputError
from kntui.scenarios import limits
from kntui.scenarios.scenario import Scenario
from kntui.studies.network_model import NetworkModelColumn
from kntui.studies.replay import ReplayStudy
from kntui.studies.study import NOISE_UNSEEN, Study, errors_of_distance, quick_realizations
from kntui_engine.arrays import Arrays
from kntui_engine.simulate.ensembles.measures import EachStep
from kntui_engine.theory.theories import Theories

BYTES_PER_ROW = 160


class RunStudy(Study):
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
        steps = self.scenario.steps
        self.ensembles = self.measured_by(EachStep(0, steps))
        if self.scenario.network:
            self.network_columns = [
                NetworkModelColumn(
                    case.spec(), self.couplings, lambda model, controls: model.trajectory(controls, steps), steps + 1
                )
                for case in self.cases
            ]

    @classmethod
    def for_scenario(cls, scenario: Scenario) -> Study:
        is_one_pair = not scenario.varying and scenario.cases()[0].realizations == 1
        return ReplayStudy(scenario) if scenario.changes and is_one_pair else cls(scenario)

    @classmethod
    def sized_for(cls, pair: Scenario) -> Scenario:
        """Return the pair's scenario with log-log axes, which show both a fast and a slow decay, and many pairs."""
        return pair.replace(realizations=quick_realizations(pair), scale=Scale.LOGLOG)

    @cached_property
    def _predictions(self) -> list[Arrays]:
        """The theories' columns for each case. Cases that differ only in size share the same arrays."""
        of_case = [case.spec().theories for case in self.cases]
        trajectories = {theories: self._trajectories(theories) for theories in set(of_case)}
        return [trajectories[theories] for theories in of_case]

    def _trajectories(self, theories: Theories) -> Arrays:
        """Return each theory's D(t) by column name, as an array indexed by [level, t]."""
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
            errors = errors_of_distance(ensemble)
            errors[:, 0] = ensemble.sem[:, 0]  # Noise has not acted yet at t = 0.
            columns = {"D": ensemble.mean, "D_sem": errors, **predicted, "synchronized": ensemble.synchronized}
            parts.append(index | {name: values.ravel() for name, values in columns.items()})
        return parts

    def remarks(self) -> list[str]:
        remarks = super().remarks()
        averaged = [ensemble for ensemble in self.ensembles if ensemble.pairs > len(self.couplings)]
        if any(ensemble.spec.is_noisy and (ensemble.mean[:, 1:] == 0).any() for ensemble in averaged):
            remarks.append(NOISE_UNSEEN.format(remedy="realizations"))
        return remarks
