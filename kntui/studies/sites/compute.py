"""The study `sites`: the measured statistics of individual sites, with their predicted values."""

import math

import numpy as np

from kntui.errors import InputError
from kntui.scenarios import limits
from kntui.scenarios.scenario import Scenario
from kntui.studies.study import Study
from kntui_engine.analysis.site_statistics import (
    HISTOGRAM,
    SCALARS,
    XI,
    SiteStatistics,
    estimates,
    is_free,
    pooled_sites,
)
from kntui_engine.arrays import Arrays
from kntui_engine.models.model import Model
from kntui_engine.spec import PairSpec
from kntui_engine.theory.appendix import frequencies

BLURRED = "There is no histogram of xi, since this sample of starts and steps would blur it."
BYTES_PER_POOLED_SITE = 128
"""The memory that one site of a given network takes at each level, in the running sums and their copies."""


def _neighbourhoods(model: Model) -> list[str]:
    """Return the name of the row for each neighbourhood, which is a combination of the states of a site's inputs."""
    return [f"neighbourhood_{number:0{model.most_inputs}b}" for number in range(model.neighbourhoods)]


def _predicted(spec: PairSpec) -> list[float | None]:
    """Return the predicted value for each row of one level, with None where the theories predict nothing."""
    theories = spec.theories
    # Noise changes the density of B, which the theories of the density leave out.
    density = math.nan if theories.density is None or spec.is_noisy else theories.density
    distance = spec.steady_distance(spec.best_theory)
    known = {"density": density, "D": distance}
    if is_free(spec.controls) and distance is not None and not spec.start:
        known["D_from_xi"] = distance
        known["xi_squared"] = max(density * (1 - density) - distance / 2, 0.0)
    histogram = [None] * len(XI)
    neighbourhoods = frequencies(density, spec.model.most_inputs) if spec.model.has_one_in_degree else []
    return [*map(known.get, SCALARS), *histogram, *neighbourhoods]


class SitesStudy(Study):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        measure = SiteStatistics(*self.averaged_times())
        models = [case.spec().model for case in self.cases]
        rows_per_level = sum(HISTOGRAM.stop + model.neighbourhoods for model in models)
        if len(self.couplings) * rows_per_level > limits.ROWS:
            raise InputError(f"these statistics would have more than {limits.ROWS:,} rows; shorten a list")
        pooled = len(self.couplings) * sum(map(pooled_sites, models))
        limits.require_memory(pooled * BYTES_PER_POOLED_SITE, "Shorten a list.")
        self.measure_by(measure)

    @classmethod
    def sized_for(cls, pair: Scenario) -> Scenario:
        """Return the pair's scenario with q set explicitly, so that this study's own default does not replace it."""
        return super().sized_for(pair.replace(q=pair.q))

    def remarks(self) -> list[str]:
        remarks = super().remarks()
        for ensemble in self.samples:
            values, _ = estimates(ensemble)
            missing = np.isnan(values[np.isfinite(values[:, 0])])
            if missing[:, SCALARS.index("stable_core_at_most")].any():
                remarks.append("The measured steps begin too early to bound the stable core. Raise settle.")
            if self.scenario.start:
                remarks.append("Some rows need a mean over all starts; set start to random to fill them.")
            elif missing[:, HISTOGRAM].any():
                remarks.append(BLURRED + " Raise realizations." * bool(self.scenario.network))
        return remarks

    def parts(self) -> list[Arrays]:
        levels = len(self.couplings)
        parts = []
        for case, ensemble in zip(self.cases, self.samples, strict=True):
            names = [*SCALARS, *["xi_histogram"] * len(XI), *_neighbourhoods(ensemble.spec.model)]
            centres = np.full(len(names), np.nan)
            centres[HISTOGRAM] = XI
            part = self.column_of_q(len(names))
            part["quantity"] = np.tile(names, levels)
            part["xi"] = np.tile(centres, levels)
            values, errors = estimates(ensemble)
            part["measured"] = values.ravel()
            part["measured_sem"] = errors.ravel()
            part["predicted"] = np.array([_predicted(case.spec(q=q)) for q in self.couplings], float).ravel()
            parts.append(part)
        return parts
