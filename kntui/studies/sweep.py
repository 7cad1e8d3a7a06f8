"""The steady distance <D> on a grid of parameters."""

import math
from typing import Any

import numpy as np

from kntui.errors import InputError
from kntui.scenarios.scenario import Scenario
from kntui.studies.steady import SteadyStudy
from kntui_engine.ensembles.blocks import Measure
from kntui_engine.ensembles.ensemble import MIN_GROUPS, Ensemble
from kntui_engine.fits import decay_exponent


def averaging_window(kind: str, scenario: Scenario) -> Measure:
    if scenario.steps == 0:
        raise InputError("steps: an average over time needs at least 1 step", "steps")
    return Measure(kind, scenario.settle + 1, scenario.settle + scenario.steps)


class Sweep(SteadyStudy):
    kind = "sweep"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        measure = averaging_window("mean", self.scenario)
        self.ensembles = [Ensemble(c.spec(), c.values("q"), c.realizations, c.seed or 0, measure) for c in self.cases]

    def completed(self, scenario: Scenario) -> Scenario:
        return scenario.with_defaults(realizations=MIN_GROUPS, q=None if scenario.varying else "0:1:41").seeded()

    def parts(self) -> list[dict[str, Any]]:
        return [
            {"q": ensemble.couplings, "D": ensemble.mean[:, 0], "D_sem": ensemble.sem[:, 0], **predicted}
            for ensemble, predicted in zip(self.ensembles, self.predictions, strict=True)
        ]

    def fits(self, parts: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """z in D* - <D> ~ N^-z for each curve, then their mean, whose error includes their scatter."""
        if self.scenario.fit_above is None:
            return []
        fits = []
        for curve in self.curves(parts, "n"):
            large = {
                name: values[curve.columns["n"] > self.scenario.fit_above] for name, values in curve.columns.items()
            }
            if z := decay_exponent(large["n"], large["D_annealed"] - large["D"], large["D_sem"]):
                fits.append({"name": "z", "at": curve.fixed, "value": z.value, "error": z.error})
        if len(fits) > 1:
            values, errors = np.array([(fit["value"], fit["error"]) for fit in fits]).T
            error = math.hypot(values.std(ddof=1), np.linalg.norm(errors) / len(fits))
            fits.append({"name": "z", "at": {}, "value": float(values.mean()), "error": error})
        return fits
