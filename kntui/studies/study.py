"""The base class of all studies. A study turns a scenario into a `Result`, and knows nothing of how that is shown."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pkgutil import resolve_name

import numpy as np

from kntui.columns import STUDY_OF
from kntui.errors import InputError
from kntui.registry import STUDIES
from kntui.results.result import Details, Fit, Result, Setting
from kntui.results.settings import note_about
from kntui.scenarios.scenario import Scenario
from kntui.studies.network_model import NetworkModelColumn, Prediction
from kntui.text.numbers import percent
from kntui_engine.arrays import Arrays
from kntui_engine.progress import Work
from kntui_engine.simulate.ensembles.batch import Batch
from kntui_engine.simulate.ensembles.ensemble import Ensemble, shared_ensembles
from kntui_engine.simulate.ensembles.measures import Measure

PLOT_KEYS = ("scale", "x", "y", "inset", "guide", "fit_above")
MOST_ALIKE = 4
QUICK_STUDY_SITES = 2_000_000
"""A study converges within seconds if its realizations have about this many sites in all."""

HEALING = "The theories leave out the pairs that heal by chance, so they give a steady D only if many sites flip."
NOISE_UNSEEN = (
    "Where D is 0, no difference was seen although noise is on. The true D is above 0 but too small for this sample, "
    "so no error is given. Raise {remedy} to measure it."
)


class Study(ABC):
    """The computation behind one command.

    A subclass sets up its ensembles in `__init__`, and turns them into columns in `parts`. A case is one combination of
    the values in the scenario's lists other than q. Each case gives one part of the result.
    """

    def __init__(self, scenario: Scenario) -> None:
        """Set up the cases. The scenario's `study` must name this study, which `start_study` ensures."""
        self.declaration = STUDIES[scenario.study]
        self.notes: list[str] = []
        if scenario.changes:
            self.notes.append("The scenario's changes apply to a single pair's run, so they are left out here.")
        self.scenario = self.completed(scenario.replace(changes=None))
        if scenario.flip and scenario.y in ("D", "gap") and self.declaration.simulated and not scenario.eta:
            self.notes.append(HEALING)
        self.cases = self.scenario.cases()
        self.couplings = self.scenario.values("q")
        self.ensembles: Sequence[Ensemble] = []
        self.samples: Sequence[Ensemble] = []
        """What the ensembles have measured of each case."""
        self.network_columns: Sequence[NetworkModelColumn] = []
        """The network model's column for each case, if the study has one."""
        self.stage = ""
        """A few words that describe the current work, for the progress bar."""

    # These methods prepare the scenario.

    @classmethod
    def for_scenario(cls, scenario: Scenario) -> "Study":
        """Create the study. A subclass may hand some scenarios to another class."""
        return cls(scenario)

    @classmethod
    def sized_for(cls, pair: Scenario) -> Scenario:
        """Return the scenario with which the app starts this study from a watched pair."""
        return pair if pair.realizations > 1 else pair.without("realizations")

    @classmethod
    def with_own_sizes(cls, scenario: Scenario) -> Scenario:
        """Return the scenario with the sizes that the study computes for its first case."""
        return scenario

    def completed(self, scenario: Scenario) -> Scenario:
        """Return the scenario with this study's own defaults, and with a seed if the study simulates."""
        scenario = scenario.with_defaults(**self.declaration.default_values)
        return scenario.seeded() if self.declaration.simulated else scenario

    def ignored(self, names: Iterable[str]) -> set[str]:
        """Return the parameters among `names` that the study would ignore without a note."""
        return set(names).intersection(self.declaration.unused)

    def setting_of(self, case: Scenario) -> Setting:
        return {name: getattr(case, name) for name in self.scenario.varying if name != "q"}

    def averaged_times(self) -> tuple[int, int]:
        """Return the first and the last step of an average over time."""
        if self.scenario.steps == 0:
            raise InputError("steps: an average over time needs at least 1 step", "steps")
        return self.scenario.settle + 1, self.scenario.settle + self.scenario.steps

    # These methods do the work.

    def measure_by(self, measure: Measure) -> None:
        """Set up the ensembles that the study runs, and the sample of each case."""
        cases = [(case.spec(), case.realizations) for case in self.cases]
        self.ensembles, self.samples = shared_ensembles(cases, self.couplings, self.scenario.seed or 0, measure)

    def predict_by_network(self, prediction: Prediction, rows_per_level: int = 1) -> None:
        """Set up the network model's column for each case, if the network is a given one."""
        specs = [case.spec() for case in self.cases if case.network]
        self.network_columns = [NetworkModelColumn(spec, self.couplings, prediction, rows_per_level) for spec in specs]

    def batches(self) -> Iterator[Batch]:
        """Yield the batches to simulate. The caller must run each batch before it asks for the next."""
        yield Batch(self.ensembles)

    @property
    def expected_cost(self) -> float:
        return Batch(self.ensembles).cost

    def own_work(self) -> Work[None]:
        """Do the work that is not part of any batch, and yield the share of the study that is done."""
        self.stage = "network model"
        for number, column in enumerate(self.network_columns):
            for _ in column.compute():
                yield 0.0 if self.ensembles else number / len(self.network_columns)
        self.stage = ""

    # These methods assemble the result.

    def column_of_q(self, rows_per_level: int) -> Arrays:
        """Return the column q of one case, or no column if q has only one value."""
        return {"q": np.repeat(self.couplings, rows_per_level)} if len(self.couplings) > 1 else {}

    @abstractmethod
    def parts(self) -> list[Arrays]:
        """Return the columns of each case. All the columns of one case have the same length."""

    def fits(self, result: Result) -> list[Fit]:
        return []

    def details(self) -> Details:
        """Return the value of `Result.details`. It must be a copy that later work leaves unchanged."""
        return Details()

    def remarks(self) -> list[str]:
        """Return the notes that depend on what has been computed so far."""
        remarks = [remark for case in self.cases for remark in case.spec().remarks]
        remarks += [remark for column in self.network_columns for remark in column.remarks()]
        return remarks + self.on_equal_starts(self.samples)

    def on_equal_starts(self, samples: Sequence[Ensemble | None]) -> list[str]:
        """Return a note for each case in which at least half of the pairs were equal before the coupling began.

        A reader could otherwise take their D = 0 for an effect of the coupling.
        """
        notes = []
        for case, sample in zip(self.cases, samples, strict=False):
            if sample and (share := sample.share_equal_at_start) >= 0.5:
                who = "The pairs" if share == 1 else f"{percent(share)} of the pairs"
                why, remedy = sample.spec.why_equal_at_start
                note = f"{who} were already equal at t = 0, before any coupling: {why}. {remedy}".strip()
                notes.append(note_about(self.setting_of(case), note))
        return notes if len(notes) <= MOST_ALIKE else [f"{notes[0]} So were most pairs in {len(notes) - 1} more cases."]

    def result_so_far(self) -> Result | None:
        """Return what to give a user who stops the study early, or None if unfinished work is of no use."""
        return None

    def result(self) -> Result:
        """Return the result of all the work that has been done so far."""
        parts = self.parts()
        for part, column in zip(parts, self.network_columns, strict=False):
            part["D_network"] = column.values.ravel()
        settings = list(map(self.setting_of, self.cases))
        lengths = [len(next(iter(part.values()))) for part in parts]
        columns = {name: np.repeat([setting[name] for setting in settings], lengths) for name in settings[0]}
        columns |= {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        notes = list(dict.fromkeys(self.notes + self.remarks()))
        result = Result(columns, self.scenario, notes, details=self.details())
        return replace(result, fits=self.fits(result))


def study_class(name: str) -> type[Study]:
    found: type[Study] = resolve_name(STUDIES[name].study)
    return found


def as_study(name: str, scenario: Scenario) -> Scenario:
    """Return the scenario for the named study. The plot settings of another study make no sense for this one."""
    is_another = scenario.study not in ("pair", name)
    return scenario.replace(study=name, **dict.fromkeys(PLOT_KEYS if is_another else ()))


def start_study(name: str, scenario: Scenario) -> Study:
    """Set up the named study. It does no work until a `Job` runs it."""
    scenario = as_study(name, scenario)
    if scenario.flip and (why := STUDIES[name].why_no_flip):
        raise InputError(f"{name} takes no flip, since {why}; set flip to none", "flip")
    if STUDY_OF.get(scenario.y, name) != name:
        raise InputError(f"y: {name} cannot plot {scenario.y}; use the study {STUDY_OF[scenario.y]}", "y")
    return study_class(name).for_scenario(scenario)


def quick_realizations(pair: Scenario, sites: int = QUICK_STUDY_SITES) -> int:
    """Return the user's number of realizations, or else a power of two that gives about `sites` sites in all."""
    if pair.realizations > 1:
        return pair.realizations
    wanted = min(max(sites // pair.spec().n, 4), 2048)
    return 1 << (wanted.bit_length() - 1)
