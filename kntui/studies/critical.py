"""The critical point and its exponents. Theory is put beside the result here, after the search."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from kntui.charts.chart import Chart, Series, Stroke
from kntui.charts.overlays import slope_guide
from kntui.errors import InputError
from kntui.scenarios.scenario import Scenario
from kntui.studies.study import Study, label_of
from kntui_engine.critical.exponents import steady_distance
from kntui_engine.critical.search import MIN_REALIZATIONS, MIN_STEPS, Search, default_sizes
from kntui_engine.ensembles.batch import Batch
from kntui_engine.theory.prediction import predict

CLASSES: list[tuple[str, float, Stroke]] = [("mean field", 1.0, "theory"), ("directed percolation", 0.159, "pair")]


class Critical(Study):
    kind = "critical"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        if len(self.cases) > 64:
            raise InputError(f"critical takes at most 64 cases at once, not {len(self.cases)}; shorten a list")
        self.searches = []
        for case in self.cases:
            sized = case.with_defaults(**default_sizes(case.spec()))
            self.searches.append(Search(sized.spec(), sized.steps, sized.realizations, sized.seed or 0))
        self.ensembles = [search.long_scan() for search in self.searches]

    def completed(self, scenario: Scenario) -> Scenario:
        if "q" in scenario.given:
            self.notes.append("The search covers every q, so the scenario's own q plays no part.")
        if max(scenario.values("eta")) > 0:
            self.notes.append("Noise rounds the transition off, so the search runs at eta = 0.")
        for name, least in (("steps", MIN_STEPS), ("realizations", MIN_REALIZATIONS)):
            if scenario.given.get(name, least) < least:
                self.notes.append(f"The search needs at least {least} {name}, so it takes its default number.")
                scenario = scenario.replace(**{name: None})
        return scenario.replace(q=None, eta=None).seeded()

    def batches(self) -> Iterator[Batch]:
        for case, search in zip(self.cases, self.searches, strict=True):
            for batch in search.batches():
                self.stage = f"{label_of(self.varied(case))} {search.stage}".strip()
                yield batch

    @property
    def expected_cost(self) -> float:
        return sum(search.expected_cost for search in self.searches)

    def parts(self) -> list[dict[str, Any]]:
        parts = []
        for search in self.searches:
            finding, theory = search.finding, predict(search.spec)
            part: dict[str, Any] = {}
            for name, estimate in (("q_c", finding.q_c), ("delta", finding.delta), ("beta", finding.beta)):
                part |= {name: estimate and estimate.value, f"{name}_error": estimate and estimate.error}
            bracket = finding.bracket if finding.status != "no transition" else None
            part |= {"status": finding.status, "q_low": bracket and bracket.low, "q_high": bracket and bracket.high}
            part |= {"n": search.spec.n, "steps": search.steps, "realizations": search.realizations}
            part |= {"t_max": bracket and round(bracket.end), "q_c_annealed": theory.q_c}
            parts.append(part | ({} if search.spec.rule is None else {"q_c_pair": theory.q_c_pair}))
        return parts

    def remarks(self) -> list[str]:
        remarks = super().remarks()
        for case, search in zip(self.cases, self.searches, strict=True):
            finding, said = search.finding, []
            if finding.status == "no transition":
                said.append("no transition: the networks synchronize under the weakest coupling tried.")
            elif finding.bracket and finding.bracket.cut_short and finding.status != "searching":
                said.append(
                    f"finite size cuts the decay short at t = {finding.bracket.end:.0f}; raise n to see further."
                )
            if finding.status == "not resolved":
                said.append("not resolved: the data single out no power law; raise n, steps or realizations.")
            if finding.status == "found" and finding.beta is None:
                said.append("too few values of q settled to fit beta; raise steps.")
            label = label_of(self.varied(case))
            remarks += [f"{label}: {text}" if label else text[0].upper() + text[1:] for text in said]
        return remarks

    def charts(self, parts: list[dict[str, Any]]) -> list[Chart]:
        decays: list[Series] = []
        slopes: list[Series] = []
        steady: list[Series] = []
        for case, search in zip(self.cases, self.searches, strict=True):
            label, finding = label_of(self.varied(case)), search.finding
            for name, t, distance in self._shown_curves(search, label):
                if finding.q_c and finding.bracket:  # what finite size has spoiled is not shown
                    t, distance = t[t <= finding.bracket.end], distance[t <= finding.bracket.end]
                decays.append(Series(name, t, distance, "line", len(decays)))
                octave = min(4, max(len(t) // 4, 1))  # slopes over an octave are calm enough to read
                logs = np.log(np.where(distance > 0, distance, np.nan))
                local = (logs[:-octave] - logs[octave:]) / np.log(t[octave:] / t[:-octave])
                slopes.append(Series(name, np.sqrt(t[octave:] * t[:-octave]), local, "line", len(slopes)))
            if search.steady and finding.q_c:
                curves = search.steady.curves()
                steady.append(
                    Series(
                        label or "simulation",
                        finding.q_c.value - curves.q,
                        steady_distance(curves),
                        "points",
                        len(steady),
                    )
                )
        span = np.array([1.0, max(search.steps for search in self.searches)])
        guides = [Series(f"{name} {delta:g}", span, np.full(2, delta), stroke) for name, delta, stroke in CLASSES]
        charts = [
            Chart("Local slope -dlnD/dlnt", "t", "local slope", slopes + guides, log_x=True, y_range=(0.0, 1.6)),
            Chart("D(t) near q_c", "t", "D", decays, True, True),
        ]
        if steady:
            beta = self.searches[0].finding.beta
            guide = slope_guide(steady[0], round(beta.value, 2), 0) if beta and len(self.cases) == 1 else []
            charts.append(Chart("D* against q_c - q", "q_c-q", "D*", steady + guide, True, True))
        return charts

    def _shown_curves(self, search: Search, label: str) -> list[tuple[str, Any, Any]]:
        """One case: a curve either side of q_c and the one at it. Several: only the one at q_c of each."""
        if search.decay is None:
            return []
        curves, finding = search.decay.curves(), search.finding
        centre = finding.q_c.value if finding.q_c else float(curves.q.mean())
        middle = (f"q={centre:.4f}", curves.t, curves.at(centre))
        if len(self.cases) > 1:
            return [(label, *middle[1:])]
        below, above = ((f"q={curves.q[i]:.4f}", curves.t, curves.distance[i]) for i in (0, -1))
        return [below, middle, above]
