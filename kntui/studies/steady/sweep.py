"""The study `sweep`: the steady distance <D>, measured on a grid of parameters."""

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from kntui.errors import InputError
from kntui.results.result import Fit, Result
from kntui.scenarios.scenario import Scenario
from kntui.studies.network_model import averaged_over
from kntui.studies.steady.curves import curves_of, steady_predictions
from kntui.studies.study import NOISE_UNSEEN, QUICK_STUDY_SITES, Study, quick_realizations
from kntui_engine.analysis.fits import decay_exponent
from kntui_engine.arrays import Arrays
from kntui_engine.simulate.ensembles.measures import TimeMean, TimeToMeet


class SweepStudy(Study):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        if "q_c" in (scenario.y, scenario.inset):
            raise InputError("a sweep cannot plot q_c; use the study theory to predict it, or critical to measure it")
        self._measure()

    @classmethod
    def for_scenario(cls, scenario: Scenario) -> Study:
        return TimeStudy(scenario) if scenario.y == "time" else cls(scenario)

    def _measure(self) -> None:
        times = self.averaged_times()
        self.measure_by(TimeMean(*times))
        self.predict_by_network(averaged_over(*times))

    @classmethod
    def sized_for(cls, pair: Scenario) -> Scenario:
        """Return the pair's scenario with 51 values of q, from 0 to a round value about a third above q_c."""
        q_c = pair.spec().q_c
        tenths = min(math.ceil(13 * q_c), 10) if q_c else 10
        couplings = [tenths * step / 500 for step in range(51)]
        return pair.replace(q=couplings, realizations=quick_realizations(pair, QUICK_STUDY_SITES // 8), scale=None)

    def completed(self, scenario: Scenario) -> Scenario:
        defaults = self.declaration.default_values
        if scenario.varying:
            del defaults["q"]
        return scenario.with_defaults(**defaults).seeded()

    @cached_property
    def _predictions(self) -> list[Arrays]:
        return [steady_predictions(case, "q", self.couplings) for case in self.cases]

    def parts(self) -> list[Arrays]:
        parts = []
        for ensemble, predicted in zip(self.samples, self._predictions, strict=True):
            measured = {"D": ensemble.mean[:, 0], "D_sem": ensemble.sem[:, 0]}
            parts.append({"q": np.array(self.couplings), **measured, **predicted})
        return parts

    def remarks(self) -> list[str]:
        remarks = super().remarks()
        if any(ensemble.spec.is_noisy and (ensemble.mean == 0).any() for ensemble in self.samples):
            remarks.append(NOISE_UNSEEN.format(remedy="realizations or steps"))
        return remarks

    def fits(self, result: Result) -> list[Fit]:
        """Fit the exponent z in D* - <D> ~ N^-z to each curve.

        If there are several fits, their mean comes last. The error of the mean includes the scatter between the fits.
        """
        if self.scenario.fit_above is None:
            return []
        fits: list[Fit] = []
        for curve in curves_of(result, "n"):
            sizes = curve.columns["n"]
            gaps = curve.columns["D_annealed"] - curve.columns["D"]
            large = (sizes > self.scenario.fit_above) & np.isfinite(gaps)
            if z := decay_exponent(sizes[large], gaps[large], curve.columns["D_sem"][large]):
                fits.append(Fit(name="z", at=curve.setting, value=z.value, error=z.error))
        if len(fits) > 1:
            values = np.array([fit["value"] for fit in fits])
            errors = np.array([fit["error"] for fit in fits])
            error = math.hypot(values.std(ddof=1), np.linalg.norm(errors) / len(fits))
            fits.append(Fit(name="z", at={}, value=float(values.mean()), error=error))
        return fits


class TimeStudy(SweepStudy):
    """A sweep that measures the time to synchronize, in place of the steady distance."""

    def _measure(self) -> None:
        if any(case.spec().is_noisy for case in self.cases):
            raise InputError("y: with noise, pairs part again, so there is no time to synchronize; set eta to 0", "y")
        self.measure_by(TimeToMeet(self.scenario.steps, self.scenario.steps))

    def ignored(self, names: Iterable[str]) -> set[str]:
        return set(names) & {"settle"}

    def parts(self) -> list[Arrays]:
        parts = super().parts()
        for part, ensemble in zip(parts, self.samples, strict=True):
            time, share = ensemble.mean.T
            # A mean that left out the slowest pairs would be too small.
            part["time"], part["time_sem"] = np.where(share == 1, [time, ensemble.sem[:, 0]], np.nan)
            part["D"] = part["D_sem"] = np.full(len(share), np.nan)
            part["synchronized"] = share
        return parts

    def remarks(self) -> list[str]:
        is_cut_short = any((ensemble.mean[:, 1] < 1).any() for ensemble in self.samples)
        advice = (
            f"Where some pair is still apart after {self.scenario.steps:,} steps, there is no time. Raise steps or q."
        )
        return [advice] * is_cut_short + super().remarks()
