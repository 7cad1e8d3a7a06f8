"""D(t)."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from kntui.charts.chart import Chart, Series, axes_of
from kntui.charts.overlays import add_predictions, slope_guide
from kntui.errors import InputError
from kntui.scenarios import limits
from kntui.scenarios.scenario import Scenario
from kntui.studies.study import Study, label_of
from kntui_engine.arrays import Floats
from kntui_engine.ensembles.blocks import Measure
from kntui_engine.ensembles.ensemble import Ensemble
from kntui_engine.theory.prediction import annealed_map, as_theory_sees, pair_model

BYTES_PER_ROW = 160


class Run(Study):
    kind = "run"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        steps, self.couplings = self.scenario.steps, self.scenario.values("q")
        rows = (steps + 1) * len(self.cases) * len(self.couplings)
        if rows > limits.ROWS + len(self.cases) * len(self.couplings):
            raise InputError(
                f"this run would have {rows:,} rows and the limit is {limits.ROWS:,}; "
                "lower steps, shorten a list, or use sweep, which averages over time"
            )
        limits.require_memory(rows * BYTES_PER_ROW, "Lower steps.")
        measure = Measure("each", 0, steps)
        self.ensembles = [Ensemble(c.spec(), self.couplings, c.realizations, c.seed or 0, measure) for c in self.cases]

    @cached_property
    def _predictions(self) -> list[dict[str, Floats]]:
        """For each case, [level, t] of each model."""
        steps, transient, known = self.scenario.steps, self.scenario.transient, {}
        specs = [as_theory_sees(case.spec()) for case in self.cases]
        for spec in set(specs):
            known[spec] = {"D_annealed": np.full((len(self.couplings), steps + 1), np.nan)}
            if free := annealed_map(spec):
                start = free.after_transient(transient)
                known[spec]["D_annealed"][:] = [replace(free, q=q).trajectory(start, steps) for q in self.couplings]
            if pairs := pair_model(spec):
                known[spec]["D_pair"] = np.array(
                    [replace(pairs, q=q).trajectory(transient, steps) for q in self.couplings]
                )
        return [known[spec] for spec in specs]

    def parts(self) -> list[dict[str, Any]]:
        times = np.arange(self.scenario.steps + 1)
        index = {"q": np.repeat(self.couplings, len(times))} if len(self.couplings) > 1 else {}
        index["t"] = np.tile(times, len(self.couplings))
        parts = []
        for ensemble, predicted in zip(self.ensembles, self._predictions, strict=True):
            columns = {"D": ensemble.mean, "D_sem": ensemble.sem, **predicted, "synchronized": ensemble.synchronized}
            parts.append(index | {name: values.ravel() for name, values in columns.items()})
        return parts

    def charts(self, parts: list[dict[str, Any]]) -> list[Chart]:
        times = np.arange(self.scenario.steps + 1.0)
        measured: list[Series] = []
        predicted: list[Series] = []
        for case, part in zip(self.cases, parts, strict=True):
            by_level = {name: values.reshape(len(self.couplings), -1) for name, values in part.items()}
            for level, q in enumerate(self.couplings):
                label = label_of(self.varied(case) | ({"q": q} if "q" in part else {})) or "simulation"
                measured.append(
                    Series(label, times, by_level["D"][level], "line", len(measured), by_level["D_sem"][level])
                )
                add_predictions(predicted, times, {name: values[level] for name, values in by_level.items()})
        log_x, log_y = axes_of(self.scenario.scale)
        guides = []
        if log_x and self.scenario.guide is not None:
            guides = slope_guide(measured[len(measured) // 2], self.scenario.guide, 1 / 30)
        return [Chart("D(t)", "t", "D", measured + predicted + guides, log_x, log_y, whole_x=True)]
