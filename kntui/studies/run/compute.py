"""The study `run`: the distance D at each step, averaged over many pairs."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from kntui.charts.scale import Scale
from kntui.errors import InputError
from kntui.scenarios import limits
from kntui.scenarios.scenario import Scenario
from kntui.studies.run.replay import ReplayStudy
from kntui.studies.study import NOISE_UNSEEN, Study, quick_realizations
from kntui_engine.arrays import Arrays, Floats
from kntui_engine.simulate.ensembles.ensemble import Ensemble
from kntui_engine.simulate.ensembles.measures import EachStep
from kntui_engine.theory.annealed import Start
from kntui_engine.theory.theories import Theory

BYTES_PER_ROW = 170
PAIRS_FOR_A_SHARE = 2048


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
        self.measure_by(EachStep(0, steps))
        self._trajectory = lru_cache(2 * curves)(self._predicted)
        self.predict_by_network(lambda model, spec: model.trajectory(spec.controls, steps), steps + 1)

    @classmethod
    def for_scenario(cls, scenario: Scenario) -> Study:
        is_one_pair = not scenario.varying and scenario.cases()[0].realizations == 1
        return ReplayStudy(scenario) if scenario.changes and is_one_pair and scenario.y != "survival" else cls(scenario)

    @classmethod
    def sized_for(cls, pair: Scenario) -> Scenario:
        """Return the pair's scenario with log-log axes, which show both a fast and a slow decay, and many pairs."""
        return pair.replace(realizations=quick_realizations(pair), scale=Scale.LOGLOG)

    def completed(self, scenario: Scenario) -> Scenario:
        if scenario.y == "survival":
            scenario = scenario.with_defaults(realizations=PAIRS_FOR_A_SHARE)
        return super().completed(scenario)

    def ignored(self, names: Iterable[str]) -> set[str]:
        cannot_plot_y = self.scenario.y not in ("D", "survival")
        return super().ignored(names) | {name for name in names if name == "y" and cannot_plot_y}

    def _predicted(self, theory: Theory | None, start: Start | None) -> Floats:
        if theory is None or (start and np.isnan(start.distance)):
            return np.full(self.scenario.steps + 1, np.nan)
        return theory.trajectory(self.scenario.transient, self.scenario.steps, start)

    def _predictions(self, ensemble: Ensemble) -> Arrays:
        """Return each theory's D(t) by column name, as an array indexed by [level, t]."""
        annealed, by_pair_model = [], []
        for q, first in zip(self.couplings, ensemble.mean[:, 0].tolist(), strict=True):
            spec = ensemble.spec.with_q(q)
            start = spec.start_of_theories(first)
            annealed.append(self._trajectory(spec.theories.annealed, start))
            by_pair_model.append(self._trajectory(spec.theories.pair_model, start))
        columns: Arrays = {"D_annealed": np.array(annealed)}
        return columns | {"D_pair": np.array(by_pair_model)} if ensemble.spec.model.has_pair_model else columns

    def parts(self) -> list[Arrays]:
        times = np.arange(self.scenario.steps + 1)
        index = self.column_of_q(len(times)) | {"t": np.tile(times, len(self.couplings))}
        parts = []
        for ensemble in self.samples:
            measured = {"D": ensemble.mean, "D_sem": ensemble.sem}
            shares = {"synchronized": ensemble.synchronized, "synchronized_sem": ensemble.synchronized_sem}
            columns = measured | self._predictions(ensemble) | shares
            parts.append(index | {name: values.ravel() for name, values in columns.items()})
        return parts

    def remarks(self) -> list[str]:
        remarks = super().remarks()
        averaged = [ensemble for ensemble in self.samples if ensemble.pairs > ensemble.levels]
        if any(ensemble.spec.is_noisy and (ensemble.mean[:, 1:] == 0).any() for ensemble in averaged):
            remarks.append(NOISE_UNSEEN.format(remedy="realizations"))
        return remarks
