"""The study `drivers`: small sets of sites on which the coupling is enough to make B equal to A."""

import numpy as np

from kntui.errors import InputError
from kntui.results.result import Result
from kntui.results.settings import note_about, series_names
from kntui.scenarios.derived import given_spec
from kntui.scenarios.parameters import Parameters
from kntui.scenarios.scenario import Scenario
from kntui.studies.drivers.notes import about_the_measurement, verdict
from kntui.studies.drivers.question import Question
from kntui.studies.study import Study
from kntui_engine.analysis.drivers.driver_set import MOST_GATES, MOST_SITES, MOST_TABLE_ENTRIES
from kntui_engine.arrays import Arrays
from kntui_engine.models.given import GivenNetwork
from kntui_engine.progress import Work, as_part
from kntui_engine.spec import PairSpec

STOPPED = "The search was stopped early. These are the best sets that it had found."


def _check_size(scenario: Scenario) -> None:
    """Refuse a network that is too large to search, without drawing it."""
    n = scenario.network.n if scenario.network else max(scenario.values("n"))
    if n > MOST_SITES:
        raise InputError(f"drivers can search at most {MOST_SITES:,} sites, not {n:,}; choose a smaller network")
    entries = max(case.spec().model.drawn_entries for case in scenario.cases())
    if entries > MOST_TABLE_ENTRIES:
        raise InputError(f"drivers can search up to N 2^K = {MOST_TABLE_ENTRIES:,}, not {entries:,}; lower n or k")


def _searchable_spec(case: Scenario) -> PairSpec:
    spec = given_spec(case)
    assert isinstance(spec.model, GivenNetwork)
    gates = len(spec.model.network.circuit.gates)
    if gates > MOST_GATES:
        raise InputError(
            f"drivers can search rules that need at most {MOST_GATES:,} logic gates, and these need {gates:,}; "
            "choose a smaller network"
        )
    return spec


def _directions(question: Question, sites: tuple[int, ...]) -> str:
    """Return the value that B must give each of the sites, in the form that `hold` takes, or "" if it has none."""
    values = tuple((question.names[site], int(question.states[0, site])) for site in sites)
    return Parameters.hold.spelled(values) if question.has_directions and sites else ""


class DriversStudy(Study):
    def __init__(self, scenario: Scenario) -> None:
        _check_size(scenario)
        super().__init__(scenario)
        if self.scenario.steps == 0:
            raise InputError("steps: the coupling needs at least 1 step to act", "steps")
        # This import is late so that `kntui theory` does not load numba.
        from kntui_engine.analysis.drivers.search import DriverSearch

        self.cases = [case.replace(q=q) for case in self.cases for q in self.couplings]
        self._specs = [_searchable_spec(case) for case in self.cases]
        self._searches = [
            DriverSearch(spec, case.steps, case.realizations, case.seed or 0)
            for case, spec in zip(self.cases, self._specs, strict=True)
        ]
        self._questions = list(map(Question, self.cases, self._specs))
        self._finished = 0

    @classmethod
    def sized_for(cls, pair: Scenario) -> Scenario:
        """Ask what B must copy. The pair's own q is kept only if its B already copies named sites from A."""
        _check_size(pair)
        is_driven = pair.network and pair.coupling == "drive" and pair.q
        scenario = pair.replace(steps=None, realizations=None, scale=None)
        return scenario if is_driven else scenario.replace(q=None, coupling=None)

    def completed(self, scenario: Scenario) -> Scenario:
        return super().completed(scenario.without("eta", "coupled"))

    def setting_of(self, case: Scenario) -> dict[str, float]:
        return {name: getattr(case, name) for name in series_names(self.scenario)}

    def own_work(self) -> Work[None]:
        count = len(self._searches)
        for number, search in enumerate(self._searches):
            for share in as_part(search.run(), number / count, (number + 1) / count):
                self.stage = search.stage
                yield share
            self._finished += 1
        self.stage = ""

    def result_so_far(self) -> Result | None:
        if not any(search.found for search in self._searches):
            return None
        self.notes.append(STOPPED)
        return self.result()

    def parts(self) -> list[Arrays]:
        parts: list[Arrays] = []
        for search, question in zip(self._searches, self._questions, strict=True):
            sets = search.sets
            names = [tuple(question.names[site] for site in found.sites) for found in sets]
            parts.append(
                {
                    "size": np.array([len(found.sites) for found in sets], np.int64),
                    "sites": np.array(list(map(Parameters.coupled.spelled, names)), object),
                    "synchronized": np.array([found.share for found in sets], float),
                    "synchronized_sem": np.array([found.error for found in sets], float),
                    "time": np.array([found.median_time for found in sets], float),
                    "method": np.array([found.method.value for found in sets], object),
                    "status": np.array([search.status_of(found).value for found in sets], object),
                    "directions": np.array([_directions(question, found.sites) for found in sets], object),
                }
            )
        return parts

    def remarks(self) -> list[str]:
        """Return each finished case's verdict, and then the questions. A sentence that all cases share stands once."""
        finished = zip(self.cases[: self._finished], self._searches, strict=False)
        remarks = [note_about(self.setting_of(case), verdict(search, case)) for case, search in finished]
        asked = [list(question.sentences()) for question in self._questions]
        for case, sentences in zip(self.cases, asked, strict=True):
            for sentence in sentences:
                is_shared = all(sentence in others for others in asked)
                remarks.append(sentence if is_shared else note_about(self.setting_of(case), sentence))
        for case, search in zip(self.cases, self._searches, strict=True):
            remarks += about_the_measurement(search, case)
        return remarks
