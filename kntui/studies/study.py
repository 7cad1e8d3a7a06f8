"""What all studies share: the scenario's cases, their ensembles, and the result so far."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import ClassVar

import numpy as np

from kntui.charts.chart import Chart
from kntui.errors import InputError
from kntui.scenarios.scenario import Scenario
from kntui.studies.labels import label_of
from kntui.studies.network_model import STAGE, NetworkModelColumn
from kntui.studies.result import Fit, Result, Setting, main_distance, stacked
from kntui.text.lines import Lines
from kntui_engine.arrays import Arrays
from kntui_engine.ensembles.batch import Batch
from kntui_engine.ensembles.ensemble import Ensemble
from kntui_engine.ensembles.measures import Measure
from kntui_engine.network_model.prediction import why_unavailable

PLOT_KEYS = ("scale", "x", "y", "inset", "guide", "fit_above")
QUICK_STUDY_SITES = 2_000_000
"""Realizations times sites, for a study that converges within seconds."""


class Study(ABC):
    """A case is one combination of the scenario's lists other than q. Each case gives one part of the result."""

    name: ClassVar[str]
    """Its command, and the value of a scenario's `study`."""
    heading: ClassVar[str]
    explanation: ClassVar[str] = ""
    """What its plot shows and its numbers mean."""
    gist: ClassVar[str] = ""
    """The same in one line, which is shown where other studies show the chosen point."""
    unused: ClassVar[frozenset[str]] = frozenset()
    """Parameters that play no part in it."""
    own_sizes: ClassVar[frozenset[str]] = frozenset()
    """Parameters that it chooses case by case, unless they are given."""
    simulated: ClassVar[bool] = True
    has_points: ClassVar[bool] = False
    """Whether its chart has a point for each value of a parameter."""
    has_times: ClassVar[bool] = False
    """Whether its chart has a point for each step."""
    has_rows: ClassVar[bool] = False
    """Whether its chart has a point for each row, from the first on."""
    needs_an_inset: ClassVar[bool] = False
    """Whether its first inset can be read on a few rows, and so is shown on a small screen."""
    findings_say_all: ClassVar[bool] = False
    """Whether `findings` can stand in for its rows."""
    plots_a_single_row: ClassVar[bool] = False

    def __init__(self, scenario: Scenario) -> None:
        if scenario.study not in ("pair", self.name):  # another study's picture makes no sense for this one
            scenario = scenario.replace(**dict.fromkeys(PLOT_KEYS))
        self.notes: list[str] = []
        if scenario.changes:
            self.notes.append("The scenario's changes apply to a single pair's run, so they are left out here.")
        self.scenario = self.completed(scenario.replace(study=self.name, changes=None))
        self.cases = self.scenario.cases()
        self.couplings = self.scenario.values("q")
        self.ensembles: Sequence[Ensemble] = []
        self.network_theories: Sequence[NetworkModelColumn] = []
        self.stage = ""

    @classmethod
    def for_scenario(cls, scenario: Scenario) -> "Study":
        return cls(scenario)

    @classmethod
    def sized_for(cls, pair: Scenario) -> Scenario:
        """The scenario of this study of a watched pair."""
        return pair

    @classmethod
    def insets(cls, scenario: Scenario) -> int:
        """How many charts follow the main one."""
        return 0

    @classmethod
    def with_own_sizes(cls, scenario: Scenario) -> Scenario:
        """With the values of `own_sizes` that it chooses for the first case."""
        return scenario

    def completed(self, scenario: Scenario) -> Scenario:
        """With this study's own defaults, and a seed."""
        return scenario.seeded()

    # The work

    def measured_by(self, measure: Measure) -> list[Ensemble]:
        """An ensemble for each case."""
        return [
            Ensemble(case.spec(), self.couplings, case.realizations, case.seed or 0, measure) for case in self.cases
        ]

    def averaged_times(self) -> tuple[int, int]:
        """The first and the last step of an average over time."""
        if self.scenario.steps == 0:
            raise InputError("steps: an average over time needs at least 1 step", "steps")
        return self.scenario.settle + 1, self.scenario.settle + self.scenario.steps

    def batches(self) -> Iterator[Batch]:
        """Each batch must have run before the next is asked for."""
        yield Batch(self.ensembles)

    @property
    def expected_cost(self) -> float:
        return Batch(self.ensembles).cost

    def own_work(self) -> Iterator[float]:
        """Work that is not made of blocks. Yields the share that is done."""
        self.stage = STAGE
        for number, theory in enumerate(self.network_theories):
            for _ in () if theory.why_not else self.work_out(theory):
                yield 0.0 if self.ensembles else number / len(self.network_theories)
        self.stage = ""

    def work_out(self, theory: NetworkModelColumn) -> Iterator[None]:
        return theory.averages(*self.averaged_times())

    def theories_of_given(self, width: int) -> list[NetworkModelColumn]:
        """One for each case if the network is given. A random model stands for many networks, so it has none."""
        specs = [case.spec() for case in self.cases if case.network]
        return [NetworkModelColumn(spec, self.couplings, width, why_unavailable(spec.model)) for spec in specs]

    def with_network_theory(self, parts: list[Arrays]) -> list[Arrays]:
        """With the column D_network, after D_annealed if there is one."""
        for number, theory in enumerate(self.network_theories):
            columns = list(parts[number].items())
            names = list(parts[number])
            place = names.index("D_annealed") + 1 if "D_annealed" in names else len(names)
            parts[number] = dict([*columns[:place], ("D_network", theory.values.ravel()), *columns[place:]])
        return parts

    # The result

    @abstractmethod
    def parts(self) -> list[Arrays]:
        """The columns of each case."""

    @abstractmethod
    def charts(self, parts: list[Arrays]) -> list[Chart]: ...

    def fits(self, parts: list[Arrays]) -> list[Fit]:
        return []

    def remarks(self) -> list[str]:
        remarks = [caveat for case in self.cases for caveat in case.spec().model.caveats()]
        remarks += [remark for theory in self.network_theories for remark in theory.remarks()]
        for case, ensemble in zip(self.cases, self.ensembles, strict=False):
            remarks += self.equal_at_start_remark(case, ensemble)
        return remarks

    def equal_at_start_remark(self, case: Scenario, ensemble: Ensemble) -> list[str]:
        """Such pairs give D = 0 whatever the coupling, which could be taken for its effect."""
        share = ensemble.share_equal_at_start
        if share < 0.5:
            return []
        label = label_of(self.setting_of(case))
        who = "The pairs" if share == 1 else f"{share:.0%} of the pairs"
        why = ensemble.spec.model.why_equal_at_start(ensemble.spec.transient)
        remedies = (["change n"] if case.uses("n") else []) + (["lower transient"] if case.transient else [])
        remedy = ", or ".join(remedies).capitalize() + "." if remedies else ""
        remark = f"{who} were already equal at t = 0, before any coupling: {why}. {remedy}".strip()
        return [f"{label}: {remark}" if label else remark]

    def result(self) -> Result:
        """Of all that has arrived so far."""
        parts = self.with_network_theory(self.parts())
        columns = stacked([{**self.setting_of(case), **part} for case, part in zip(self.cases, parts, strict=True)])
        notes = list(dict.fromkeys(self.notes + self.remarks()))
        return Result(columns, self.scenario, notes, self.fits(parts), lambda: self.charts(parts))

    def setting_of(self, case: Scenario, q: float | None = None) -> Setting:
        """What sets this case, or its curve at one q, apart from the others."""
        setting = {name: getattr(case, name) for name in self.scenario.varying if name != "q"}
        if q is not None and len(self.couplings) > 1:
            setting["q"] = q
        return setting

    def by_coupling(self, parts: list[Arrays]) -> Iterator[tuple[Scenario, str, Arrays]]:
        """For each case and each value of q: the case, a label that sets it apart, and its rows."""
        for case, part in zip(self.cases, parts, strict=True):
            for level, q in enumerate(self.couplings):
                rows = {name: values.reshape(len(self.couplings), -1)[level] for name, values in part.items()}
                yield case, label_of(self.setting_of(case, q)), rows

    @classmethod
    def findings(cls, result: Result, width: int) -> Lines:
        """The result's main numbers, named."""
        return []

    @classmethod
    def summary_rows(cls, result: Result, count: int) -> list[int]:
        """At most `count` rows for a short table. Of a stretch where D is 0, only the first row can be among them."""
        is_zero = main_distance(result.columns) == 0
        repeats_a_zero = is_zero & np.append(False, is_zero[:-1])
        rows = np.flatnonzero(~repeats_a_zero)
        evenly_spread = np.linspace(0, len(rows) - 1, count).round().astype(int)
        return sorted(set(rows[evenly_spread].tolist()))

    @classmethod
    def row_in_words(cls, result: Result, row: int, turn: int) -> str:
        """For a study that `has_rows`. `turn` counts the presses of up and down."""
        return ""

    @classmethod
    def start_at_row(cls, result: Result, row: int, turn: int) -> dict[str, object]:
        """For a study that `has_rows`: what sets the pair at this row apart."""
        return {}

    @classmethod
    def found_setting(cls, result: Result, series: int) -> Setting:
        """Values that the study has found, at which a pair is worth watching."""
        return {}


def quick_realizations(pair: Scenario, sites: int = QUICK_STUDY_SITES) -> int:
    """The number that the user asked for, or else a power of two that makes about that many sites in all."""
    if pair.realizations > 1:
        return pair.realizations
    wanted = min(max(sites // pair.spec().n, 4), 2048)
    return 1 << (wanted.bit_length() - 1)
