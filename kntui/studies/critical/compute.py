"""The study `critical`: the critical coupling and its exponents.

The estimates come from simulation alone. This module adds the predictions of the theories afterwards.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from kntui.errors import InputError
from kntui.results.result import as_columns
from kntui.results.settings import note_about
from kntui.scenarios.scenario import Scenario
from kntui.studies.critical.details import Decay, SearchCurves, Searches
from kntui.studies.study import Study
from kntui_engine.analysis.critical.exponents import steady_distance
from kntui_engine.analysis.critical.scan import Decays, Scan
from kntui_engine.analysis.critical.search import (
    MIN_REALIZATIONS,
    MIN_STEPS,
    CriticalSearch,
    Finding,
    Status,
    weakest_coupling,
)
from kntui_engine.analysis.critical.sizes import LEAST_ALPHA, default_sizes
from kntui_engine.arrays import Arrays
from kntui_engine.simulate.ensembles.batch import Batch

MOST_CASES = 64
CURVES_OF_A_ROUND = 5
ESTIMATES = {"q_c": "q_c_error", "delta": "delta_error", "beta": "beta_error"}


def _check_searchable(scenario: Scenario) -> None:
    if scenario.network:
        raise InputError(
            "one finite network has no critical point to measure, since that is a limit of ever larger networks; "
            "a sweep shows how its D falls with q"
        )
    if min(scenario.values("alpha")) < LEAST_ALPHA:
        raise InputError(
            f"alpha: the search for q_c would take too long below {LEAST_ALPHA}; raise alpha, or ask `kntui theory`",
            "alpha",
        )


def _columns(search: CriticalSearch) -> Arrays:
    finding = search.finding
    row: dict[str, object] = {}
    for (name, error), estimate in zip(ESTIMATES.items(), (finding.q_c, finding.delta, finding.beta), strict=True):
        row[name] = estimate.value if estimate else None
        row[error] = estimate.error if estimate else None
    bracket = finding.bracket
    annealed, pair_model, *_ = search.spec.theories
    row |= {
        "status": finding.status.value,
        "q_low": bracket.low if bracket else None,
        "q_high": bracket.high if bracket else None,
        "n": search.spec.n,
        "steps": search.steps,
        "realizations": search.realizations,
        "t_max": round(bracket.end) if bracket else None,
        "q_c_annealed": annealed and annealed.q_c,
    }
    if search.spec.model.has_pair_model:
        row["q_c_pair"] = pair_model and pair_model.q_c
    return as_columns(row)


def _remarks(search: CriticalSearch) -> Iterator[str]:
    finding = search.finding
    weakest = f"{weakest_coupling(search.spec):g}"
    if finding.status is Status.SEARCHING:
        return
    if finding.bracket and finding.bracket.cut_short:
        yield f"Finite size cuts the decay short at t = {finding.bracket.end:.0f}; raise N to see further."
    if finding.status is Status.NO_TRANSITION:
        yield f"No transition: differences die out even at q = {weakest}, the weakest coupling tried."
    elif finding.bracket is None:
        yield f"Not resolved: differences die out at q = {weakest}, but theory has a q_c above 0."
    elif finding.status is Status.NOT_RESOLVED:
        yield "Not resolved: the data single out no power law; raise N, steps or realizations."
    elif finding.beta is None:
        yield "The data do not fix beta; raise steps, N and realizations."


def _decays(curves: Decays, finding: Finding) -> list[Decay]:
    """Return D(t) at q_c and on either side of it, or at a few values of q if q_c is not known yet."""
    spread = np.linspace(0, len(curves.q) - 1, CURVES_OF_A_ROUND).round().astype(int)
    levels = [(float(curves.q[level]), curves.distance[level]) for level in spread]
    unspoiled = np.ones(len(curves.t), bool)
    if finding.q_c and finding.bracket:
        levels[1:-1] = [(finding.q_c.value, curves.at(finding.q_c.value))]
        unspoiled = curves.t <= finding.bracket.end  # The finite size of the network distorts later times.
    return [Decay(q, curves.t[unspoiled].tolist(), distance[unspoiled].tolist()) for q, distance in levels]


class CriticalStudy(Study):
    def __init__(self, scenario: Scenario) -> None:
        _check_searchable(scenario)
        super().__init__(scenario)
        if len(self.cases) > MOST_CASES:
            raise InputError(
                f"critical takes at most {MOST_CASES} cases at once, not {len(self.cases)}; shorten a list"
            )
        sized = map(self.with_own_sizes, self.cases)
        self.searches = [CriticalSearch(case.spec(), case.steps, case.realizations, case.seed or 0) for case in sized]
        self._finished_scans: dict[CriticalSearch, Scan | None] = {}
        self.ensembles = [search.long_scan() for search in self.searches]

    @classmethod
    def sized_for(cls, pair: Scenario) -> Scenario:
        _check_searchable(pair)
        return pair.replace(q=None, scale=None, **default_sizes(pair.spec()))

    @classmethod
    def with_own_sizes(cls, scenario: Scenario) -> Scenario:
        if scenario.network:
            return scenario
        return scenario.without("start").with_defaults(**default_sizes(scenario.spec()))

    def ignored(self, names: Iterable[str]) -> set[str]:
        """Return the ignored parameters other than q and eta, for which `completed` adds notes of its own."""
        return super().ignored(names) - {"q", "eta"}

    def completed(self, scenario: Scenario) -> Scenario:
        if "q" in scenario.given:
            self.notes.append("The search covers every q, so the scenario's own q plays no part.")
        if max(scenario.values("eta")) > 0:
            self.notes.append("Noise rounds the transition off, so the search runs at eta = 0.")
        for name, least in (("steps", MIN_STEPS), ("realizations", MIN_REALIZATIONS)):
            if name in scenario.given and getattr(scenario, name) < least:
                self.notes.append(f"The search needs at least {least} {name}, so it takes its default number.")
                scenario = scenario.without(name)
        enough = {size: count for size, count in scenario.realizations_at if count >= MIN_REALIZATIONS}
        if len(enough) < len(scenario.realizations_at):
            self.notes.append(f"The search ignores numbers below {MIN_REALIZATIONS} in realizations_at.")
        if scenario.start:
            self.notes.append("The search simulates networks of several sizes, so it draws its own start states.")
        return scenario.replace(q=None, eta=None, start=None, realizations_at=enough or None).seeded()

    def batches(self) -> Iterator[Batch]:
        for case, search in zip(self.cases, self.searches, strict=True):
            for batch in search.batches():
                self.stage = note_about(self.setting_of(case), search.stage)
                yield batch
                self._finished_scans[search] = search.decay

    @property
    def expected_cost(self) -> float:
        return sum(search.expected_cost for search in self.searches)

    def parts(self) -> list[Arrays]:
        return [_columns(search) for search in self.searches]

    def remarks(self) -> list[str]:
        remarks = super().remarks() + self.on_equal_starts([search.decay for search in self.searches])
        for case, search in zip(self.cases, self.searches, strict=True):
            remarks += [note_about(self.setting_of(case), text) for text in _remarks(search)]
        return remarks

    def details(self) -> Searches:
        found = []
        for search in self.searches:
            scan, q_c = self._scan_shown(search), search.finding.q_c
            decays = _decays(scan.curves(), search.finding) if scan else []
            below = steady = np.zeros(0)
            if q_c and search.steady and np.isfinite(search.steady.mean).all():
                curves = search.steady.curves()
                below, steady = q_c.value - curves.q, steady_distance(curves)
            found.append(SearchCurves(decays, below.tolist(), steady.tolist()))
        return Searches(tuple(found))

    def _scan_shown(self, search: CriticalSearch) -> Scan | None:
        """Return the scan to plot. The previous round's scan stays on show until the current round has data."""
        if search.decay and np.isfinite(search.decay.mean).all():
            return search.decay
        return self._finished_scans.get(search)
