"""The study `sites`: the measured statistics of individual sites, with their predicted values."""

import math

import numpy as np

from kntui.errors import InputError
from kntui.scenarios import limits
from kntui.scenarios.scenario import Scenario
from kntui.studies.study import Study, with_many_realizations
from kntui_engine.arrays import Arrays
from kntui_engine.ensembles.site_statistics import HISTOGRAM, SCALARS, XI, SiteStatistics
from kntui_engine.models.model import Model
from kntui_engine.spec import PairSpec
from kntui_engine.theory.appendix import frequencies


def _neighbourhoods(model: Model) -> list[str]:
    """Return the name of the row for each neighbourhood, which is a combination of the states of a site's inputs."""
    return [f"neighbourhood_{number:0{model.inputs_per_site}b}" for number in range(model.neighbourhoods)]


def _predicted(spec: PairSpec) -> list[float | None]:
    """Return the predicted value for each row of one level, with None where the theories predict nothing."""
    theories = spec.theories
    density = math.nan if theories.density is None else theories.density
    distance = theories.distance
    known = {"density": density, "D": distance}
    if spec.controls.q == spec.controls.eta == 0 and distance is not None:
        known["D_from_xi"] = distance
        known["xi_squared"] = max(density * (1 - density) - distance / 2, 0.0)
    histogram = [None] * len(XI)
    neighbourhoods = frequencies(density, spec.model.inputs_per_site) if spec.model.neighbourhoods else []
    return [*map(known.get, SCALARS), *histogram, *neighbourhoods]


class SitesStudy(Study):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        measure = SiteStatistics(*self.averaged_times())
        rows_per_level = sum(len(measure.units(case.spec().model)) for case in self.cases)
        if len(self.couplings) * rows_per_level > limits.ROWS:
            raise InputError(f"these statistics would have more than {limits.ROWS:,} rows; shorten a list")
        self.ensembles = self.measured_by(measure)

    @classmethod
    def sized_for(cls, pair: Scenario) -> Scenario:
        """Return the pair's scenario with q set explicitly, so that this study's own default does not replace it."""
        return with_many_realizations(pair.replace(q=pair.q))

    def remarks(self) -> list[str]:
        remarks = super().remarks()
        if max(self.couplings) > 0:
            remarks.append("D_from_xi = 2d(1-d) - 2<xi^2> assumes independent states, so it equals D at q = 0 only.")
        return remarks

    def parts(self) -> list[Arrays]:
        levels = len(self.couplings)
        parts = []
        for case, ensemble in zip(self.cases, self.ensembles, strict=True):
            names = [*SCALARS, *["xi_histogram"] * len(XI), *_neighbourhoods(ensemble.spec.model)]
            centres = np.full(len(names), np.nan)
            centres[HISTOGRAM] = XI
            part: Arrays = {"q": np.repeat(self.couplings, len(names))} if levels > 1 else {}
            part["quantity"] = np.tile(names, levels)
            part["xi"] = np.tile(centres, levels)
            part["measured"] = ensemble.mean.ravel()
            part["measured_sem"] = ensemble.sem.ravel()
            part["predicted"] = np.array([_predicted(case.spec(q=q)) for q in self.couplings], float).ravel()
            parts.append(part)
        return parts
