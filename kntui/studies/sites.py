"""Site statistics, measured beside predicted."""

from dataclasses import replace
from typing import Any

import numpy as np

from kntui.charts.chart import Chart, Series
from kntui.errors import InputError
from kntui.scenarios import limits
from kntui.scenarios.scenario import Scenario
from kntui.studies.study import Study, label_of
from kntui.studies.sweep import averaging_window
from kntui_engine.ensembles.census import SCALARS, XI
from kntui_engine.ensembles.ensemble import MIN_GROUPS, Ensemble
from kntui_engine.spec import PairSpec
from kntui_engine.theory.appendix import appendix, frequencies
from kntui_engine.theory.prediction import predict

HISTOGRAM = slice(len(SCALARS), len(SCALARS) + len(XI))
NEIGHBOURHOODS = slice(HISTOGRAM.stop, None)


def _predicted(spec: PairSpec) -> list[float | None]:
    model = None if spec.rule is None else appendix(spec.rule)
    density = spec.p if spec.rule is None else model.density if model else np.nan
    distance = predict(spec).distance
    scalars = [density, None, distance, distance if spec.q == 0 else None]
    return [*scalars, *[None] * len(XI), *frequencies(density, spec.k)]


class Sites(Study):
    kind = "sites"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        measure, self.couplings = averaging_window("sites", self.scenario), self.scenario.values("q")
        if len(self.couplings) * sum(2 ** case.spec().k + len(XI) for case in self.cases) > limits.ROWS:
            raise InputError(f"these statistics would have more than {limits.ROWS:,} rows; shorten a list")
        self.ensembles = [Ensemble(c.spec(), self.couplings, c.realizations, c.seed or 0, measure) for c in self.cases]

    def completed(self, scenario: Scenario) -> Scenario:
        return scenario.with_defaults(q=0, realizations=MIN_GROUPS).seeded()

    def remarks(self) -> list[str]:
        coupled = ["D_from_xi = 2d(1-d) - 2<xi^2> assumes independent states, so it equals D at q = 0 only."]
        return super().remarks() + (coupled if max(self.couplings) > 0 else [])

    def parts(self) -> list[dict[str, Any]]:
        parts, levels = [], len(self.couplings)
        for ensemble in self.ensembles:
            k = ensemble.spec.k
            names = [*SCALARS, *["xi_histogram"] * len(XI), *(f"neighbourhood_{i:0{k}b}" for i in range(2**k))]
            centres = np.full(len(names), np.nan)
            centres[HISTOGRAM] = XI
            predicted = np.array([_predicted(replace(ensemble.spec, q=q)) for q in self.couplings], float)
            part = {"q": np.repeat(self.couplings, len(names))} if levels > 1 else {}
            part |= {"quantity": np.tile(names, levels), "xi": np.tile(centres, levels)}
            part |= {"measured": ensemble.mean.ravel(), "measured_sem": ensemble.sem.ravel()}
            parts.append(part | {"predicted": predicted.ravel()})
        return parts

    def charts(self, parts: list[dict[str, Any]]) -> list[Chart]:
        histograms: list[Series] = []
        measured: list[Series] = []
        predicted: list[Series] = []
        several = len(parts) * len(self.couplings) > 1
        for case, part in zip(self.cases, parts, strict=True):
            columns = (
                part[name].reshape(len(self.couplings), -1) for name in ("measured", "measured_sem", "predicted")
            )
            for q, mean, sem, expected in zip(self.couplings, *columns, strict=True):
                label = label_of(self.varied(case) | ({"q": q} if "q" in part else {})) or "measured"
                index, colour = np.arange(len(mean[NEIGHBOURHOODS]), dtype=float), len(measured)
                near = (np.abs(XI) < 0.51) | (np.convolve(mean[HISTOGRAM], np.ones(3), "same") > 0)
                histograms.append(Series(label, XI[near], mean[HISTOGRAM][near], "line" if several else "bars", colour))
                measured.append(Series(label, index, mean[NEIGHBOURHOODS], "points", colour, sem[NEIGHBOURHOODS]))
                predicted.append(Series("" if predicted else "predicted", index, expected[NEIGHBOURHOODS], "theory"))
        charts = [
            Chart("Share of sites against xi", "xi", "share of sites", histograms),
            Chart("Neighbourhood frequencies", "i", "frequency p_i", measured + predicted, whole_x=True),
        ]
        return charts[::-1] if self.scenario.model == "automaton" else charts
