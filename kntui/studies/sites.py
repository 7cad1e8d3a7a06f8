"""Site statistics, measured beside predicted."""

import math

import numpy as np

from kntui.charts.chart import Chart, Series
from kntui.errors import InputError
from kntui.scenarios import limits
from kntui.scenarios.scenario import Scenario
from kntui.studies.result import Result
from kntui.studies.site_findings import site_findings
from kntui.studies.study import Study
from kntui.studies.theories import theories_hold, theory_proviso
from kntui.text.lines import Lines
from kntui_engine.arrays import Arrays
from kntui_engine.ensembles.ensemble import MIN_GROUPS
from kntui_engine.ensembles.site_statistics import HISTOGRAM, NEIGHBOURHOODS, SCALARS, XI, SiteStatistics
from kntui_engine.models.model import Model
from kntui_engine.spec import PairSpec
from kntui_engine.theory.appendix import frequencies


def _neighbourhoods(model: Model) -> list[str]:
    """The name of each one's row."""
    return [f"neighbourhood_{number:0{model.inputs_per_site}b}" for number in range(model.neighbourhoods)]


def _predicted(spec: PairSpec) -> list[float | None]:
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


class Sites(Study):
    name = "sites"
    heading = "Site statistics"
    explanation = (
        "A site's xi is its mean state over time, less the density d of 1s. It is near 0 for a site that keeps "
        "flipping, and far from 0 for one that hardly changes. Such sites agree in A and B without any coupling. "
        "Frozen sites never change; the stable core is frozen at the same value from every start."
    )
    gist = "xi = a site's mean state - d: near 0 if it keeps flipping, far from 0 if stuck"
    findings_say_all = True

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        measure = SiteStatistics(*self.averaged_times())
        rows_per_level = sum(len(measure.units(case.spec().model)) for case in self.cases)
        if len(self.couplings) * rows_per_level > limits.ROWS:
            raise InputError(f"these statistics would have more than {limits.ROWS:,} rows; shorten a list")
        self.ensembles = self.measured_by(measure)

    @classmethod
    def sized_for(cls, pair: Scenario) -> Scenario:
        return pair.replace(q=pair.q, realizations=pair.realizations if pair.realizations > 1 else MIN_GROUPS)

    @classmethod
    def insets(cls, scenario: Scenario) -> int:
        return 1 if scenario.spec().model.neighbourhoods else 0

    def completed(self, scenario: Scenario) -> Scenario:
        return scenario.with_defaults(q=0, realizations=MIN_GROUPS).seeded()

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

    def charts(self, parts: list[Arrays]) -> list[Chart]:
        histograms: list[Series] = []
        measured: list[Series] = []
        predicted: list[Series] = []
        alone = len(parts) * len(self.couplings) == 1
        for case, setting, rows in self.by_coupling(parts):
            label = setting or "measured"
            colour = len(measured)

            shares = rows["measured"][HISTOGRAM]
            next_to_data = np.convolve(shares, np.ones(3), "same") > 0
            shown = next_to_data | (np.abs(XI) < 0.51)
            histograms.append(Series(label, XI[shown], shares[shown], "bars" if alone else "line", colour))

            seen = rows["measured"][NEIGHBOURHOODS]
            numbers = np.arange(len(seen), dtype=float)
            measured.append(Series(label, numbers, seen, "points", colour, rows["measured_sem"][NEIGHBOURHOODS]))
            if theories_hold(case):
                legend = "" if predicted else "predicted" + theory_proviso(self.scenario)
                predicted.append(Series(legend, numbers, rows["predicted"][NEIGHBOURHOODS], "theory"))
        histogram = Chart("Share of sites by xi = mean state - density d", "xi", "share of sites", histograms)
        title = "Frequency of inputs i, in binary"
        neighbourhoods = Chart(title, "i", "frequency p_i", measured + predicted, whole_x=True)
        if self.scenario.spec().model.sites_are_alike:  # then every xi is near 0, and the histogram says little
            return [neighbourhoods, histogram]
        return [histogram, neighbourhoods] if self.insets(self.scenario) else [histogram]

    @classmethod
    def findings(cls, result: Result, width: int) -> Lines:
        return site_findings(result, width)
